"""The symbols and terms in a text, in plain words, for its tooltip and for the report."""

import re

from pdldr_core.common.symbols import MEANINGS, SYMBOLS

_TERMS = {SYMBOLS[name]: meaning for name, meaning in MEANINGS.items()} | {
    "n1": "Cycles run at the first load",
    "n2": "Cycles that remain at the second load",
    "β1": "Share of the first life that is used, n1/N1",
    "β2": "Share of the second life that remains, n2/N2",
    "knee": "Where the two lines of the double linear damage rule meet",
    "DLDR": "The double linear damage rule",
    "Miner": "The linear damage rule, by which the shares of life used add up to 1 in any order",
    "Dias": "Dias et al., whose method takes the input distributions and the rule as exact",
    "published": "By the method of Dias et al., which takes the input distributions and the rule as exact",
    "predictive": "Also allowing for few specimens and for the rule's own error",
    "k": "The slope of the S-N curve: the life goes as the load to the power −k",
    "rainflow": "The standard way to break an irregular signal into cycles, each with its range and its mean",
    "CDF": "The probability of a value no larger",
    "KDE": "Kernel density estimate: a smoothed histogram",
    "MaxEnt": "Maximum entropy: the distribution that assumes least beyond what is known",
    "COV": "Standard deviation over mean",
    "λ0": "With λ1 and λ2, the constants of the density exp(−λ0 − λ1·x − λ2·x²)",
    "entropy": "How spread out the density is",
}
# S-N curves have a knee, a B and a β1 of their own, which are not those of the damage rule.
_OF_THE_CURVE = re.compile(r"[Kk]nee model|knee, ND|B·log10|Slope, B\b|β1·ln|Exponent, β1")
_KNEE_MODEL = "Knee model: A straight S-N line that ends at a fatigue limit, which differs from part to part."
_DESIGN_LABEL = re.compile(r"\bR([5-9]\d(?:\.\d+)?)(?:/C([5-9]\d(?:\.\d+)?))?\b")


def _design_term(reliability: str, confidence: str) -> str:
    if confidence:
        return f"R{reliability}/C{confidence}: With {confidence}% confidence, {reliability}% of parts last that long."
    return f"R{reliability}: If the inputs are exact, {reliability}% of parts last that long."


def definitions(*texts: str) -> list[str]:
    """A sentence for each term that occurs in the texts."""
    text = " ".join(texts)
    words = set(re.findall(r"\w+", _OF_THE_CURVE.sub("", text)))
    # A word may start a sentence, but a symbol keeps its case.
    words |= {word.lower() for word in words if len(word) > 3}
    found = [_design_term(*label) for label in dict.fromkeys(_DESIGN_LABEL.findall(text))]
    found += [_KNEE_MODEL] if "knee model" in text.lower() else []
    return found + [f"{term}: {meaning}." for term, meaning in _TERMS.items() if term in words]


def explain(*texts: str) -> str:
    """Those sentences as one paragraph."""
    return " ".join(definitions(*texts))
