"""From counted cycles to a life: a program whose cycles have means (docs/method.md, "Histories").

In the order in which to read them:

- `cycles`: the cycles of one repeat, from the histories or the blocks.
- `material`: the S-N curve in equivalent amplitudes, and each cycle's damage on it.
- `blocks`: thousands of cycles as the few blocks that the package `program` follows.
- `inputs`: the lives at those blocks' loads.
- `scale`, `pictures`, `results`, `checks`, `analysis`: what is said beside the life.
"""
