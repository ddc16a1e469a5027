"""Which data a report rests on, and what it takes to repeat its run."""

from collections import Counter

from pdldr_core.common.formatting import UNDEFINED, exact, listed, nominal_percent, plural
from pdldr_core.fitting.sn_curve import BELOW_LIMIT
from pdldr_core.results import Results
from pdldr_core.study.description import Study
from pdldr_core.study.origin import is_as_imported
from pdldr_core.study.series import describe_series, is_analysed
from pdldr_core.study.specimens import Specimen, is_blank
from pdldr_core.version import VERSION
from pdldr_core.wording.parts import TextTable, describe_run
from pdldr_core.wording.report.on_paper import without_instructions


def _kind(specimen: Specimen) -> str:
    if specimen.stress_2 is not None:
        return "two-level test"
    return "run-out" if specimen.runout else "single-level failure"


def describe_specimens(study: Study) -> str:
    """How many there are of each kind, and how many are left out; empty without any."""
    rows = [row for row in study.specimens if not is_blank(row)]
    if not rows:
        return ""
    analysed = [row for row in rows if is_analysed(row, study)]
    kinds = Counter(_kind(row) for row in analysed if not row.excluded)
    parts = [plural(kinds[kind], kind) for kind in ("single-level failure", "run-out", "two-level test") if kinds[kind]]
    if excluded := len(analysed) - kinds.total():
        parts.append(f"{excluded:,} excluded")
    if others := len(rows) - len(analysed):
        parts.append(f"{others:,} of other series")
    return f"{plural(len(rows), 'specimen')}: {', '.join(parts)}. {describe_series(study)}".strip()


def describe_origin(study: Study) -> str:
    """Whether the specimens are still those of their files."""
    if not study.origin.files:
        return "No source file is recorded: the table was typed, or came with the project."
    if is_as_imported(study):
        return "The table is unchanged since its import."
    return "The table was edited after its import, so the source alone does not reproduce it."


def specimen_files(study: Study) -> list[tuple[str, str]]:
    """The name and the SHA-256 of each file of specimens."""
    if all(map(is_blank, study.specimens)):
        return []
    return [(file.name or "Pasted text", file.sha256) for file in study.origin.files]


def file_entries(study: Study) -> list[tuple[str, str]]:
    """For each file of specimens: its name, its SHA-256, and how it was read. Each entry has a label."""
    rows = []
    for file, (name, sha256) in zip(study.origin.files, specimen_files(study), strict=False):
        rows += [("File", f"{name}, {plural(file.specimens, 'specimen')}"), ("SHA-256", sha256)]
        # What is still among the study's import notes stands with the checks.
        notes = (without_instructions(note) for note in file.assumed if note not in study.import_notes)
        if assumed := " ".join(filter(None, notes)):
            rows.append(("On import", assumed))
    return rows


def ratio_table(study: Study) -> TextTable:
    """The specimens in use at each load ratio."""
    by_ratio: dict[str, list[Specimen]] = {}
    for row in study.specimens:
        if not (row.excluded or is_blank(row)) and is_analysed(row, study):
            by_ratio.setdefault(UNDEFINED if row.ratio is None else f"{row.ratio:.3g}", []).append(row)
    table = [["Ratio R", "Failed", "Run-outs", study.load.label()]]
    for ratio, rows in by_ratio.items():
        loads, runouts = [float(row.stress_1 or 0) for row in rows], sum(row.runout for row in rows)
        span = " to ".join(dict.fromkeys(f"{load:.6g}" for load in (min(loads), max(loads))))
        table.append([ratio, f"{len(rows) - runouts:,}", f"{runouts:,}", span])
    return table


def history_files(results: Results) -> list[tuple[str, str]]:
    """The name and the SHA-256 of each history's file, if histories give the answer. Either may be unrecorded."""
    histories = results.study.program.histories if results.spectrum else ()
    files = [
        (each.source.file or f"{each.label()} (no source file is recorded)", each.source.sha256) for each in histories
    ]
    return list(dict.fromkeys(files))


def describe_exclusions(study: Study) -> str:
    """The rows that are left out of every fit, by their number in the table, with the remark on each."""
    rows = [
        f"row {number}" + (f" (“{remark[:60]}”)" if (remark := row.note or row.name) else "")
        for number, row in enumerate(study.specimens, 1)
        if row.excluded and not is_blank(row) and is_analysed(row, study)
    ]
    return f"Excluded from every fit: {listed(rows, 20)}." if rows else "No specimen was excluded."


def describe_software(results: Results) -> str:
    """The version and the seed. The S-N question has draws of its own, and does not use the study's samples."""
    if results.curve:
        return f"PDLDR {VERSION}, seed {results.study.simulation.seed}"
    return describe_run(results.study)


def describe_repeating(study: Study) -> str:
    """What a reader needs to get the answer again."""
    text = "With these settings, the data of section 1 and the model of section 2 give the same answer again."
    if is_as_imported(study) or all(map(is_blank, study.specimens)):
        return text
    listed_too = ", and an appendix lists them" if "specimens" in study.report.sections else ""
    return f"{text} No source file holds the specimens as they were used. The project file does{listed_too}."


def run_settings(results: Results) -> list[tuple[str, str]]:
    """Each setting that the answer depends on and that no other section states, by its name."""
    study = results.study
    design, curve = study.design, study.sn_curve
    shares = f"Reliability {nominal_percent(design.reliability)}, confidence {nominal_percent(design.confidence)}"
    ratio = "" if study.load.ratio is None else f", at R = {exact(study.load.ratio)} unless a specimen states its own"
    settings = [
        ("Software", describe_software(results)),
        ("Design basis", f"{shares}. Bands hold {nominal_percent(study.simulation.band)} of the parts."),
        ("Load", study.load.label() + ratio),
    ]
    fitted = results.lives.curve if results.curve else results.curve_in_use
    if fitted and curve.known is None and curve.endurance_limit is None:
        text = "The model is chosen automatically." if curve.model == "auto" else "The model is named in the study."
        if fitted.fit.model.has_limit and not results.curve:
            text += f" Loads below the fitted limit {BELOW_LIMIT[results.lives.below_limit]}."
        settings.append(("S-N curve", text))
    return settings
