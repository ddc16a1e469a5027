"""The answer, its card and its checks, as a user meets them."""

import json
import re

import pytest
from made_up import series, two_level_tests, typical
from msgspec.structs import replace
from support import EXAMPLES, quick, real_data, row_of

from pdldr_core import Design, InputError, Question, Sequence, open_study, run, save_study, summary, to_dict
from pdldr_core.analysis import for_export, preview, run_for_export
from pdldr_core.cli import main
from pdldr_core.common.checks import SEVERITIES
from pdldr_core.common.formatting import rounded
from pdldr_core.common.progress import SILENT
from pdldr_core.wording import sections
from pdldr_core.wording.card import answer_card
from pdldr_core.wording.requirement import shown_margin

TIDY = series(typical(1e4, 8), typical(1e5, 7), n1=(), samples=2**14)
PROGRAM = quick(open_study(EXAMPLES / "synthetic-program.pdldr"), samples=2048)


def asking(study, required=None, **question):
    return replace(study, question=Question(**question), design=Design(required_n2=required))


@pytest.mark.parametrize("rule", ["dldr", "miner"])
@pytest.mark.parametrize(("required", "verdict"), [(None, None), (1e3, "met"), (9e4, "not-met")])
def test_the_answer_is_the_design_life_of_the_chosen_rule_and_n1(rule, required, verdict):
    results = run(asking(TIDY, required, rule=rule, n1=1234))
    cycles = row_of(results, rule)["design_life"]["cycles"]
    assert to_dict(results)["answer"] == {"rule": rule, "cycles": cycles, "verdict": verdict, "n1": 1234}


@pytest.mark.parametrize(("listed", "n1"), [((), 2500), ((3000, 100, 800), 3000)])
def test_without_an_n1_of_its_own_the_question_takes_the_hardest_given_or_the_first_default(listed, n1):
    study = quick(replace(TIDY, sequence=replace(TIDY.sequence, n1=listed)))
    assert to_dict(run(study))["answer"]["n1"] == n1


def test_the_question_is_saved_and_the_command_overrules_it(tmp_path, capsys):
    study, path = quick(asking(TIDY, rule="miner", n1=700)), tmp_path / "study.pdldr"
    save_study(study, path)
    assert open_study(path) == study
    main(["run", str(path), "--rule", "damage-curve", "--n1", "50", "--json"])
    answer = json.loads(capsys.readouterr().out)["answer"]
    assert answer["rule"] == "damage-curve"
    assert answer["n1"] == 50


@pytest.mark.parametrize(
    ("study", "cure"),
    [
        (asking(TIDY, rule="palmgren"), "Choose from dldr, miner"),
        (asking(TIDY, rule="iso-damage"), "for lack of Ne"),
        (asking(PROGRAM, rule="damage-curve"), "Choose DLDR or Miner"),
    ],
)
def test_a_rule_that_cannot_answer_is_refused_with_its_cure(study, cure):
    with pytest.raises(InputError, match=cure) as refusal:
        run(study)
    assert refusal.value.place == "question.rule"


@pytest.mark.parametrize(("factor", "verdict"), [(0.9, "met"), (1.1, "not-met")])
def test_a_program_has_a_verdict_that_agrees_with_its_bound(factor, verdict):
    life = to_dict(run(PROGRAM))["answer"]["cycles"]
    document = to_dict(run(replace(PROGRAM, design=Design(required_life=factor * life))))
    assert document["answer"] == {"rule": "dldr", "cycles": life, "verdict": verdict}
    assert (document["program_life"][0]["p_fail_within"]["upper_bound"] <= 0.1) == (verdict == "met")


@pytest.mark.parametrize("required", [None, 5000])
def test_a_design_life_of_zero_offers_an_n1_that_gives_one(required):
    card = answer_card(run(asking(TIDY, required, n1=9500)))
    assert card.number == "0 cycles"
    assert card.advice.startswith("The design life is 0 because")
    cured = run(asking(TIDY, required, n1=card.offer.value)).answer
    assert cured.point.cycles > (required or 0)
    assert card.offer.value > 0


def test_a_preview_gives_no_verdict():
    card = answer_card(preview(asking(TIDY, 1e3), SILENT))
    assert card.verdict == ""
    assert card.is_met is None


@pytest.mark.parametrize(("cycles", "shown"), [(4999.9, "0.99"), (5000, "1.00"), (5350, "1.07"), (617_900, "123")])
def test_a_margin_is_rounded_down(cycles, shown):
    assert shown_margin(cycles, 5000) == shown


def test_only_the_answer_has_a_verdict_and_the_papers_numbers_stand_apart():
    study = quick(asking(open_study(real_data("glass-epoxy-reversed")), 500, n1=400), samples=2**14)
    results = run(replace(study, sequence=Sequence(n1=(2500,))))
    text = summary(results)
    assert text.count("Met, margin") + text.count("Not met") == 1
    with_published_life = [
        part.title for part in sections(results) if part.table and "Life at R (cycles)" in part.table[0]
    ]
    assert with_published_life == ["Dias et al., inputs taken as exact: life at R90"]


def test_a_tidy_study_has_one_check_above_a_note():
    checks = to_dict(run(quick(TIDY, samples=2**17)))["checks"]
    assert [check["kind"] for check in checks if check["severity"] != "note"] == ["rule-uncalibrated"]


def test_checks_are_graded_and_do_not_depend_on_the_evidence():
    study = quick(open_study(EXAMPLES / "ti-6al-4v.pdldr"))
    document = to_dict(run(study))
    assert document["checks"] == to_dict(run(study, evidence=True))["checks"]
    assert document["checks"][0]["kind"] == "no-rule-fits"
    assert document["warnings"] == [check["text"] for check in document["checks"]]
    ranks = [SEVERITIES.index(check["severity"]) for check in document["checks"]]
    assert ranks == sorted(ranks)


def test_a_check_offers_the_rule_that_the_tests_favour():
    by_miner = [
        test for n1 in (1000, 2000, 3000, 4000) for test in two_level_tests(n1, typical(1e6 - 100 * n1, 6, 0.05))
    ]
    study = series(typical(1e4, 10, 0.05), typical(1e6, 10, 0.05), extra=by_miner, samples=2048)
    (check,) = (check for check in run(asking(study, rule="damage-curve")).checks if check.kind == "better-rule")
    assert check.offer.value == "miner"
    assert "better-rule" not in {check.kind for check in run(asking(study, rule="miner")).checks}


def test_completing_the_bands_for_an_export_changes_no_number():
    results = run(quick(asking(TIDY, 2e4)))
    completed = for_export(results, SILENT)
    assert to_dict(completed) == to_dict(results)
    assert tuple(completed.two_level.rules["miner"].predictive.rows) == results.two_level.grid
    assert tuple(completed.two_level.rules["miner"].published.rows) == results.two_level.grid


def test_a_run_made_for_an_export_gives_the_numbers_of_a_plain_one():
    study = quick(asking(TIDY, 2e4))
    assert to_dict(run_for_export(study, SILENT)) == to_dict(run(study))


def test_a_check_says_when_weibull_lives_would_turn_the_verdict():
    study = quick(asking(open_study(real_data("glass-epoxy-reversed")), 500, n1=400), samples=2**14)
    results = run(study)
    (check,) = (check for check in results.checks if check.kind == "family-matters")
    assert results.answer.is_met
    assert "does not meet the requirement" in check.text
    as_weibull = run(replace(study, lives=check.offer.value))
    assert not as_weibull.answer.is_met
    assert answer_card(as_weibull).meaning.endswith("Weibull lives")
    assert "Weibull" not in answer_card(results).meaning


def test_a_part_that_has_survived_is_given_the_design_life_of_the_survivors():
    results = run(asking(TIDY, n1=9500))
    (check,) = (check for check in results.checks if check.kind == "if-it-survived")
    band = row_of(results)["predictive"]["quantiles"]
    assert band["0.01"] < results.two_level.survivors_life < band["0.1"]
    assert rounded(results.two_level.survivors_life) in check.text
    assert (
        f"survived n1, its design life is {rounded(results.two_level.survivors_life)}"
        in answer_card(results).details[-1]
    )


def test_the_card_leads_with_the_bound_and_says_what_the_estimate_leaves_out():
    results = run(asking(TIDY, 2e4))
    share, sentence = results.answer.point.fails_within, answer_card(results).details[-1]
    bound, estimate = re.fullmatch(
        r"At most ([\d.]+)% .*; with no margin for uncertainty, ([\d.]+)% do\.", sentence
    ).groups()
    assert (float(bound), float(estimate)) == pytest.approx((100 * share.bound, 100 * share.estimate), rel=0.1)
