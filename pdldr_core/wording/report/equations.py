"""Each model's equations as the report prints them (docs/method.md, predictive-model.md, sn-curves.md, programs.md)."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Formula:
    """`lead` introduces the `lines`, and is followed by the marks of the `references` and a colon. ^{…} is raised."""

    lead: str
    lines: tuple[str, ...]
    references: tuple[str, ...] = ()


TWO_LEVEL_RULES = {
    "dldr": Formula(
        "The double linear damage rule (DLDR) runs in two straight lines through a knee (k1, k2)",
        (
            "β2 = 1 − (1 − k2)·β1/k1 up to β1 = k1,  and  β2 = k2·(1 − β1)/(1 − k1) beyond",
            "s = (life at the higher load / life at the lower)^{α}",
        ),
        ("manson", "dias"),
    ),
    "miner": Formula("By Miner's rule the shares of life add up to 1", ("β2 = 1 − β1",), ("miner",)),
    "iso-damage": Formula(
        "The iso-damage rule of Rege and Pavlou is taken as Dias et al. state it",
        ("ln(N2 − n2) = ln Ne − ln(Ne/N2) / [ln(Ne/N1) / ln(Ne/n1)]^{q}",),
        ("dias",),
    ),
    "damage-curve": Formula(
        "The damage curve of Manson and Halford is", ("β2 = 1 − β1^{m},  m = (N1/N2)^{0.4}",), ("manson",)
    ),
}
# By whether the higher load comes first.
KNEES = {
    True: "k1 = (1 − B)·s,  k2 = B·s,  since the higher load comes first",
    False: "k1 = 1 − B·s,  k2 = 1 − (1 − B)·s,  since the lower load comes first",
}
TWO_LEVEL_ERROR = Formula(
    "The rule is followed at the median lives, and has an error e of its own, with the deviation τ",
    (
        "n2 = N2·β2·exp(e·w·√(1 − β2)),  and for design at most N2",
        "w = Δ²/(Δ² + 0.5),  Δ = the larger of |ln(N1/N2)| and 4·|ln(S1/S2)|",
    ),
)

PROGRAM_RULES = {
    "dldr": Formula(
        "The double linear damage rule (DLDR) splits each life N into two phases, and adds n/N up to 1 within each in "
        "turn. Nmin and Nmax are the shortest and the longest life that do a noticeable share of the damage",
        (
            "Phase I = N·exp(ln p·(N/Nmin)^{φ}),  Phase II = N − Phase I",
            "r = Nmin/Nmax,  p = (1 − B)·r^{α},  P = 1 − B·r^{α},  φ = ln(ln p / ln P) / ln r",
        ),
        ("manson",),
    ),
    "miner": Formula(
        "By Miner's rule a part fails once the shares of its lives add up to 1", ("Σ n/N = 1",), ("miner",)
    ),
}
# By whether the program is repeated.
PROGRAM_ERRORS = {
    True: Formula(
        "The rule has an error e of its own, with the deviation τ/√2, where τ is raised to 1 if its median is lower. "
        "W runs from 0 to 1 with the spread of the damaging lives, and the rule's parameters stand at their medians",
        ("life = life by the rule·exp(e·W)",),
    ),
    False: Formula(
        "The rule has an error e of its own, with the deviation τ. D is the share of a block's life that earlier loads "
        "take, weighted by how far they lie from its load",
        ("life in a block = life by the rule·exp(e·√D)",),
    ),
}

_LINE = "ln N = c − k·ln(S/S0) + σ·z"
_LIMIT = "ln γ = ln SD + τ·z′,  and a part never fails at S ≤ γ"
CURVES = {
    "line": Formula(
        "The life N falls along a straight line with the load S, where z is a standard normal score",
        (_LINE,),
        ("basquin",),
    ),
    "knee": Formula(
        "The life N falls along a straight line with the load S, down to each part's own fatigue limit γ. Both z and "
        "z′ are standard normal scores",
        (_LINE, _LIMIT),
        ("basquin",),
    ),
    "random-limit": Formula(
        "Each part has its own fatigue limit γ, toward which its life N bends as the load S falls. Both z and z′ are "
        "standard normal scores",
        ("ln N = β0 + β1·ln(S − γ) + σ·z", _LIMIT),
        ("pascual",),
    ),
}
ONE_LOAD = {
    "lognormal": Formula("The life N is lognormal", ("share failed = Φ(ln(N/median) / σ)",)),
    "weibull": Formula(
        "The life N has a Weibull distribution of two parameters", ("share failed = 1 − exp(−(N/η)^{β})",)
    ),
}

_AMPLITUDE = "With the amplitude a and the mean m, the amplitude at R = −1 that does the same damage is"
CORRECTIONS = {
    "goodman": Formula(_AMPLITUDE, ("a/(1 − m/Su),  with no credit for m < 0",)),
    "gerber": Formula(_AMPLITUDE, ("a/(1 − (m/Su)²),  with no credit for m < 0",)),
    "swt": Formula(_AMPLITUDE, ("√((m + a)·a)",), ("swt",)),
    "walker": Formula(_AMPLITUDE, ("(m + a)^{1 − γ}·a^{γ}",), ("walker",)),
    "fkm": Formula(
        _AMPLITUDE,
        ("a·(1 − M) in pure compression,  a + M·m up to R = 0,", "(a + M·m/3)·(1 + M)/(1 + M/3) beyond"),
    ),
}
