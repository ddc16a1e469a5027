"""Results that allow for few specimens and for the rule's own error (docs/predictive-model.md).

Two kinds of uncertainty are kept apart. A *population* is one candidate for the truth: the median and scatter of each
life, the rule's parameters, and how far the rule errs. The tests leave many populations possible. Within one
population, *parts* differ from each other. A reliability counts parts, and a confidence counts populations.

Both are drawn from standard normal *scores*: `unknowns` for a population, and `own` for a part.

In the order in which to read them:

- `life_posterior`: the form in which the life at one load is handed on.
- `level_posterior`, `sharing`, `curve_posterior`, `study_posteriors`: the lives, from the specimens.
- `rule_error`: the rule's own error.
- `group_moments`, `common_error`, `pair_tests`, `importance`, `rule_posterior`, `strengthening`: what two-level tests
  say.
- `populations`: the table of populations and parts, and the design life and the band that are read from it.
- `model`, `forecast`: the remaining life of every part in that table, along n1.
"""
