"""Page 1, which can be signed alone: who, what and which data; the answer; one figure; the gravest checks."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

from pdldr_core.common.checks import Check
from pdldr_core.common.formatting import plural
from pdldr_core.results import Results
from pdldr_core.study.description import Study
from pdldr_core.wording.card import AnswerCard
from pdldr_core.wording.report import sources
from pdldr_core.wording.report.on_paper import advice_on_paper
from pdldr_gui.export.report.blocks import (
    ACCENT,
    ERROR,
    GOOD,
    QUIET,
    WARNING,
    WASH,
    WHITE,
    Block,
    Cell,
    Cover,
    Figures,
    Grid,
    Masthead,
    Signatures,
    StyleName,
    Text,
)
from pdldr_gui.export.report.draft import check_list, clipped
from pdldr_gui.export.report.options import Letterhead

DATA_SECTION, CHECKS_SECTION = 1, 4
_LONGEST_FIELD, _LONGEST_CHECK, _MOST_CHECKS, _MOST_FILES = 160, 420, 8, 2
_SHORT_TITLE = 80


def subject_fields(study: Study) -> dict[str, str]:
    """The user's words about the subject, by their labels."""
    report = study.report
    return {"Title": study.title, "Part": report.part, "Material": report.material, "Conditions": report.conditions}


def is_cut_short(text: str) -> bool:
    """Whether page 1 has room for only the start of this field."""
    return clipped(text, _LONGEST_FIELD) != " ".join(text.split())


def report_name(study: Study) -> str:
    """ "Report 24-017, revision B", or as much of that as is known."""
    number, revision = clipped(study.report.number, 40), clipped(study.report.revision, 20)
    if number and revision:
        return f"Report {number}, revision {revision}"
    return f"Report {number}" if number else f"Revision {revision}" if revision else ""


def make_cover(
    results: Results, card: AnswerCard, checks: Sequence[Check], figure: Figures | None, letterhead: Letterhead
) -> Cover:
    """Page 1 for the answer on this card."""
    study = results.study
    issue = " · ".join(filter(None, ["Fatigue life assessment", report_name(study), date.today().isoformat()]))
    organisation = clipped(letterhead.organisation, 100)
    masthead = (Text(organisation, "question", ACCENT),) * bool(organisation) + (Text(issue, "cell", QUIET),)
    title_style: StyleName = "title" if len(study.title) <= _SHORT_TITLE else "long title"
    top: list[Block] = [
        Masthead(masthead, letterhead.logo),
        Text(clipped(study.title, _LONGEST_FIELD) or "Fatigue life study", title_style),
        _facts(results),
        Text(clipped(card.question, 260), "question"),
        _answer(card, _requirement(results)),
    ]
    if details := " ".join([*card.details, advice_on_paper(card)]).strip():
        top.append(Text(details))
    serious = [check for check in checks if check.severity != "note"][:_MOST_CHECKS]
    ways = [_checks(checks, serious[:shown]) for shown in range(len(serious), -1, -1)]
    grave = sum(check.severity == "grave" for check in serious)
    prepared = f"Prepared by {clipped(letterhead.author, 60)}".strip()
    return Cover(top, figure, ways, len(ways) - grave, Signatures((prepared, "Checked by", "Approved by")))


def _facts(results: Results) -> Grid:
    study, mark = results.study, f"… (in full in section {DATA_SECTION})"
    rows = [
        (label, [Text(clipped(text, _LONGEST_FIELD, mark), "cell")])
        for label, text in subject_fields(study).items()
        if text.strip() and label != "Title"
    ]
    if specimens := sources.describe_specimens(study):
        origin = Text(f"{clipped(specimens, 200)} {sources.describe_origin(study)}", "cell")
        rows.append(("Data", [*_files(sources.specimen_files(study)), origin]))
    else:
        rows.append(("Data", [Text("There are no specimens. The lives are typed, and taken as exact.", "cell")]))
    if histories := sources.history_files(results):
        rows.append(("Loading", _files(histories)))
    rows.append(("Software", [Text(sources.describe_software(results), "cell")]))
    return Grid([[Cell((Text(label, "label"),)), Cell(tuple(texts))] for label, texts in rows], (0.13, 0.87))


def _files(files: list[tuple[str, str]]) -> list[Text]:
    texts = []
    for name, sha256 in files[:_MOST_FILES]:
        texts.append(Text(clipped(name, 100), "cell", bold=True))
        texts += [Text(f"SHA-256 {clipped(sha256, 64)}", "small")] if sha256 else []
    if (others := len(files) - _MOST_FILES) > 0:
        texts.append(Text(f"Section {DATA_SECTION} names {plural(others, 'more file')}.", "cell"))
    return texts


def _requirement(results: Results) -> str:
    design = results.study.design
    if results.curve:
        required, unit = design.required_cycles if results.curve.asked_life else None, "cycles"
    elif results.answer.n1 is None:
        required, unit = design.required_life, design.required_unit
    else:
        required, unit = design.required_n2, "cycles"
    return f"Required: {required:,.15g} {unit}" if required else ""


def _answer(card: AnswerCard, requirement: str) -> Grid:
    trust = Text(card.trust, "cell", WARNING if card.is_doubtful else QUIET, bold=card.is_doubtful)
    answer = Cell((Text(card.number, "number"), Text(card.meaning), trust), WASH)
    if card.is_met is None:
        words = [requirement, "No verdict can be given."] if requirement else ["No requirement is stated."]
        verdict = Cell(tuple(Text(text, "cell", QUIET, align="centre") for text in words), WASH)
    else:
        word, _, margin = card.verdict.partition(", ")
        lines = [Text(text, "body", WHITE, align="centre") for text in (requirement, margin.capitalize()) if text]
        verdict = Cell((Text(word, "number", WHITE, align="centre"), *lines), GOOD if card.is_met else ERROR)
    return Grid([[answer, verdict]], (0.66, 0.34), is_ruled=False, padding=8)


def count_checks(checks: Sequence[Check]) -> str:
    """As in "1 grave, 2 cautions, 0 notes"."""
    found = Counter(check.severity for check in checks)
    return f"{found['grave']} grave, {plural(found['caution'], 'caution')}, {plural(found['note'], 'note')}"


def _checks(checks: Sequence[Check], shown: Sequence[Check]) -> list[Block]:
    """Those `shown`, which are the gravest, and a line on all the others."""
    blocks: list[Block] = [Text(f"Checks: {count_checks(checks)}", "subheading")]
    blocks += [check_list(shown, _LONGEST_CHECK)] if shown else []
    hidden = Counter(check.severity for check in checks[len(shown) :])
    if grave := hidden["grave"]:
        text = f"Not on this page: {plural(grave, 'grave check')}. Read section {CHECKS_SECTION} before signing."
        return [*blocks, Text(text, "body", ERROR, bold=True)]
    start = f"Not on this page: {plural(hidden['caution'], 'caution')}. " if hidden["caution"] else ""
    end = f"Section {CHECKS_SECTION} gives every check in full." if checks else "The checks found nothing to report."
    return [*blocks, Text(start + end, "small")]
