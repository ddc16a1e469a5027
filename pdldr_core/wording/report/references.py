"""The publications that a report cites."""

from dataclasses import dataclass, field

REFERENCES = {
    "dias": (
        "Dias JP, Ekwaro-Osire S, Cunha A Jr, Dabetwar S, Nispel A, Alemayehu FM, Endeshaw HB. Parametric "
        "probabilistic approach for cumulative fatigue damage using double linear damage rule considering limited data."
    ),
    "manson": (
        "Manson SS, Halford GR (1981). Practical implementation of the double linear damage rule and damage curve "
        "approach for treating cumulative fatigue damage. International Journal of Fracture 17, 169–192."
    ),
    "miner": "Miner MA (1945). Cumulative damage in fatigue. Journal of Applied Mechanics 12(3), A159–A164.",
    "basquin": (
        "Basquin OH (1910). The exponential law of endurance tests. Proceedings of the American Society for Testing "
        "Materials 10, 625–630."
    ),
    "pascual": (
        "Pascual FG, Meeker WQ (1999). Estimating fatigue curves with the random fatigue-limit model. Technometrics "
        "41(4), from page 277. doi:10.1080/00401706.1999.10485925."
    ),
    "dixon": (
        "Dixon WJ, Mood AM (1948). A method for obtaining and analyzing sensitivity data. Journal of the American "
        "Statistical Association 43(241), 109–126."
    ),
    "rainflow": "ASTM E1049-85 (2017). Standard Practices for Cycle Counting in Fatigue Analysis. ASTM International.",
    "swt": (
        "Smith KN, Watson P, Topper TH (1970). A stress-strain function for the fatigue of metals. Journal of "
        "Materials 5(4), 767–778."
    ),
    "walker": (
        "Walker K (1970). The effect of stress ratio during crack propagation and fatigue for 2024-T3 and 7075-T6 "
        "aluminum. ASTM STP 462, 1–14. doi:10.1520/STP32032S."
    ),
}


@dataclass
class Citations:
    """Numbers the references in the order in which they are first cited."""

    _cited: list[str] = field(default_factory=list)

    def cite(self, *keys: str) -> str:
        """To follow a word: " [1, 2]". A key without a publication is passed over."""
        known = [key for key in keys if key in REFERENCES]
        self._cited += [key for key in known if key not in self._cited]
        numbers = sorted(self._cited.index(key) + 1 for key in known)
        return f" [{', '.join(map(str, numbers))}]" if numbers else ""

    @property
    def entries(self) -> list[tuple[str, str]]:
        """The mark and the full text of each one cited."""
        return [(f"[{number}]", REFERENCES[key]) for number, key in enumerate(self._cited, 1)]
