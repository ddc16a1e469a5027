"""What must be said where a table holds several series."""

from pdldr_core.common.checks import Check
from pdldr_core.common.formatting import plural
from pdldr_core.study.description import Study
from pdldr_core.study.series import UNNAMED, quoted, series_sizes
from pdldr_core.study.specs import Fitted


def series_checks(study: Study) -> list[Check]:
    """Whether series are pooled; or else, what the choice of one leaves out and what it does not reach."""
    sizes, chosen = series_sizes(study), study.series.chosen
    if len(sizes) < 2:
        return []
    if not chosen:
        return [_pooling(study, list(sizes))]
    checks = []
    if chosen != UNNAMED and UNNAMED in sizes:
        text = (
            f"The results leave out {plural(sizes[UNNAMED], 'specimen')} without a series. Enter {quoted([chosen])} "
            "as the series of any that belongs to it."
        )
        checks.append(Check("series-unnamed", "caution", text, "specimens"))
    curve = study.sn_curve
    if curve.known or curve.endurance_limit or any(not isinstance(life.distribution, Fitted) for life in study.lives):
        text = (
            "A typed life, curve or endurance limit stays the same whichever series is chosen. Make sure that it "
            f"holds for {quoted([chosen])}."
        )
        checks.append(Check("series-typed-input", "caution", text, "series"))
    return checks


def _pooling(study: Study, names: list[str]) -> Check:
    source = f" by {quoted([study.series.column])}" if study.series.column else ""
    found = f"The specimens fall into {len(names):,} series{source} ({quoted(names)})"
    if study.series.pooled:
        text = f"{found}, which you have pooled. The results hold for a mixture in the shares that were tested."
        return Check("series-pooled-on-purpose", "caution", text, "series")
    text = (
        f"{found}, and all are pooled as one. If they differ, the results hold for none of them. Choose one series; "
        "on the command line, add --series NAME."
    )
    return Check("series-pooled", "grave", text, "series")
