"""The sections that read alike whatever the question."""

from itertools import islice

from pdldr_core.common.formatting import listed
from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.ratios import Converted
from pdldr_core.results import Results
from pdldr_core.series.overview import compare_series
from pdldr_core.study.description import Study
from pdldr_core.study.series import describe_series, is_analysed
from pdldr_core.study.specimens import is_blank
from pdldr_core.wording.curve import describe_allowance
from pdldr_core.wording.levels import level_table
from pdldr_core.wording.life_model import INTERVAL, model_section
from pdldr_core.wording.parts import TextTable, at_ratio
from pdldr_core.wording.report import equations, sources
from pdldr_core.wording.series import series_sections
from pdldr_core.wording.spectrum import describe_correction
from pdldr_gui.export.report.blocks import Text
from pdldr_gui.export.report.cover import is_cut_short, subject_fields
from pdldr_gui.export.report.draft import Draft, entries
from pdldr_gui.figures.series import series_figure
from pdldr_gui.figures.specimens import specimen_figure
from pdldr_gui.tables.specimens import SPECIMENS

# The rows of a table in the body of the report.
MOST_ROWS = 10
_MOST_SPECIMENS = 2000


def data(draft: Draft, results: Results) -> None:
    """The user's notes, and the specimens with their source."""
    study = results.study
    for label, text in (subject_fields(study) | {"Notice": study.notice}).items():
        draft.paragraph(f"{label}: {text}" if is_cut_short(text) else "")
    draft.paragraph(study.notes)
    if not (specimens := sources.describe_specimens(study)):
        draft.paragraph("The study has no specimens. Its lives are typed, and the next section states them.")
        return
    draft.paragraph(f"The table has {specimens} {sources.describe_origin(study)} {sources.describe_exclusions(study)}")
    if rows := sources.file_entries(study):
        draft.blocks.append(entries(rows))
    if len({row.ratio for row in study.specimens if is_analysed(row, study)} - {None}) > 1:
        # Lives at one load but at different ratios have no common mean.
        draft.table("The specimens at each load ratio", sources.ratio_table(study), 2 * MOST_ROWS)
    elif 0 < len(results.lives.entered.levels) <= 2 * MOST_ROWS and not results.spectrum:
        table = level_table(results.lives.entered, study.load.unit)
        filled = [column for column in zip(*table, strict=True) if set(column[1:]) != {"0"}]
        draft.table("The specimens at each load", [list(row) for row in zip(*filled, strict=True)])
    tests, load, converted = results.lives.entered, study.load, _converted(results)
    if converted:
        tests, load = results.lives.tests, results.lives.study.load
    # The S-N question has them in the figure of its answer.
    if tests.row.size and not results.curve:
        draft.figures(
            specimen_figure(tests, load),
            shows=f"the specimens{' as equivalent loads' * bool(converted)}{at_ratio(converted)}",
        )


def _converted(results: Results) -> Converted | None:
    return results.spectrum.inputs.material.converted if results.spectrum else results.lives.converted


def mean_stress(draft: Draft, results: Results) -> None:
    """The correction with its equation, where loads were converted."""
    if converted := _converted(results):
        draft.subheading("Mean stress")
        draft.paragraph(describe_correction(converted, results.study.load))
        draft.formula(equations.CORRECTIONS.get(converted.conversion.correction.key))


def curve_behind_the_lives(draft: Draft, results: Results) -> None:
    """The S-N curve's equation, where two levels or a program take a life from it."""
    if curve := results.curve_in_use:
        draft.subheading("S-N curve")
        cited = draft.citations.cite("pascual" if curve.fit.model.key == "random-limit" else "basquin")
        text = f"The curve follows the {curve.fit.model.label}{cited}. {curve.describe(results.lives.study.load)}"
        draft.paragraph(f"{text} {describe_allowance(curve)}".strip())


def fitted_lives(draft: Draft, results: Results) -> None:
    """The lives behind a predictive answer, and what each rests on."""
    header, *rows = model_section(results).table or [[]]
    if not rows:
        return
    loads_by_source: dict[str, list[str]] = {}
    for load, *_, source in rows:
        loads_by_source.setdefault(source, []).append(load)
    unit = results.study.load.unit
    for source, loads in loads_by_source.items():
        draft.blocks.append(Text(f"At {f'{listed(loads)} {unit}'.strip()}: {source}", with_next=True))
    caption = f"The lives, each with its {INTERVAL}. From few specimens, a deviation can exceed the best fit's"
    draft.table(caption, [row[:-1] for row in (header, *rows)])


def series_appendix(draft: Draft, results: Results, monitor: Monitor) -> None:
    """Whether the series differ."""
    if overview := compare_series(results.study, monitor):
        for section in series_sections(overview):
            draft.section(section)
        draft.figures(series_figure(overview))


def specimen_appendix(draft: Draft, results: Results) -> None:
    """The rows of the series analysed."""
    study = results.study
    if len(table := _specimen_table(study)) > 1:
        if len(table) - 1 < (rows := sum(not is_blank(specimen) for specimen in study.specimens)):
            draft.paragraph(f"{len(table) - 1:,} of the {rows:,} rows follow. The project file holds them all.")
        draft.table("The specimens", table)


def _specimen_table(study: Study) -> TextTable:
    """Without the columns that are empty throughout."""
    analysed = (row for row in enumerate(study.specimens, 1) if not is_blank(row[1]) and is_analysed(row[1], study))
    rows = dict(islice(analysed, _MOST_SPECIMENS))
    columns = [
        column
        for column in SPECIMENS.columns
        if any(column.show(getattr(row, column.field)) for row in rows.values())
        and (column.field != "series" or describe_series(study))
    ]
    header = ["Row", *(column.one_line(study.load) for column in columns)]
    return [header] + [
        [str(number), *(column.show(getattr(row, column.field)) for column in columns)] for number, row in rows.items()
    ]
