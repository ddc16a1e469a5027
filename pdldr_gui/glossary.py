"""The symbols in a text, in plain words, for its tooltip."""

import re

from pdldr_core.inputs import MEANINGS, SYMBOLS

_TERMS = {SYMBOLS[name]: meaning for name, meaning in MEANINGS.items()} | {
    "n1": "Cycles run at the first load",
    "n2": "Cycles that remain at the second load",
    "β1": "Share of the first life that is used, n1/N1",
    "β2": "Share of the second life that remains, n2/N2",
    "knee": "Where the two lines of the double linear damage rule meet",
    "DLDR": "The double linear damage rule",
    "CDF": "The probability of a value no larger",
    "KDE": "Kernel density estimate: a smoothed histogram",
    "MaxEnt": "The distribution that assumes least beyond what is known",
    "COV": "Standard deviation over mean",
    "λ0": "With λ1 and λ2, the constants of the density exp(−λ0 − λ1·x − λ2·x²)",
    "entropy": "How spread out the density is",
}


def explain(*texts: str) -> str:
    words = set(re.findall(r"\w+", " ".join(texts)))
    return " ".join(f"{term}: {meaning}." for term, meaning in _TERMS.items() if term in words)
