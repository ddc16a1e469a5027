"""The results for a history, or for blocks with means, in words."""

import math

from pdldr_core.common.formatting import UNDEFINED, count, exact, percent, plural, rounded
from pdldr_core.fitting.ratio_checks import describe_gamma
from pdldr_core.fitting.ratios import Converted
from pdldr_core.spectrum.results import SpectrumResults
from pdldr_core.study.description import Load
from pdldr_core.wording.parts import Section, TextTable
from pdldr_core.wording.requirement import rounded_down

_SYMBOLS = {"strength": "Su", "walker": "γ", "sensitivity": "M"}


def question(results: SpectrumResults) -> str:
    """The study's question as a sentence."""
    histories = [history for history in results.inputs.study.program.histories if history.repeats]
    if len(histories) > 1:
        return f"How long does a part last under the repeated duty cycle of {len(histories)} histories?"
    if histories:
        passes = "" if histories[0].repeats == 1 else f", of which {count(histories[0].repeats)} passes are one repeat"
        return f"How long does a part last under the repeated history “{histories[0].label()}”{passes}?"
    if service := results.inputs.service:
        return f"How long does a part last under the program, repeated every {count(service.period)} cycles?"
    return "How long does a part last under the program, run once with its last load going on?"


def describe_scale(results: SpectrumResults) -> str:
    """What the loads may be multiplied by; empty without a requirement."""
    if results.scale is None:
        return ""
    factor = rounded(rounded_down(results.scale.factor))
    if results.scale.limit == "strength":
        return f"The requirement is met up to {factor} times the loads, where their peak reaches the ultimate strength."
    return f"The requirement would just be met at {factor} times the loads."


def describe_correction(converted: Converted, load: Load) -> str:
    """The correction in use with its constant, and what it turns loads into."""
    conversion, correction = converted.conversion, converted.conversion.correction
    if correction.key == "none":
        return "No mean-stress correction is applied: cycles and specimens are compared by their amplitudes alone."
    constant = ""
    if converted.walker:
        constant = f", with the fitted {describe_gamma(converted.walker)},"
    elif correction.needs:
        constant = f", with {_constant(correction.needs, conversion.constant, load)},"
    return (
        f"By {correction.label}{constant} each cycle and each specimen counts as the {conversion.measure} at "
        f"R = {conversion.ratio:g} that does the same damage."
    )


def _constant(name: str, value: float, load: Load) -> str:
    return f"{_SYMBOLS[name]} = {float(f'{value:.4g}'):g} {load.unit if name == 'strength' else ''}".strip()


def _in_unit(heading: str, load: Load) -> str:
    return f"{heading} ({load.unit})" if load.unit else heading


def history_table(results: SpectrumResults) -> TextTable:
    """Each history of the duty cycle, with its loads and its share of the damage."""
    spectrum, load = results.cycles, results.inputs.study.load
    table = [["History", "Passes", "Cycles", _in_unit("Lowest", load), _in_unit("Highest", load), "Damage"]]
    for part, history in enumerate(results.inputs.study.program.histories):
        rows, cells = spectrum.part == part, [UNDEFINED] * 4
        if rows.any():
            low, high = (spectrum.mean[rows] + way * spectrum.amplitude[rows] for way in (-1, 1))
            cells = [
                count(round(float(spectrum.count[rows].sum()), 2)),
                *(rounded(float(extreme), 4) for extreme in (low.min(), high.max())),
                percent(float(results.damage.by_part[part])),
            ]
        table.append([history.label(), count(history.repeats), *cells])
    return table


def describe_sources(results: SpectrumResults) -> list[str]:
    """For each history, the file that it was counted from and how its values became loads."""
    sentences = []
    for history in results.inputs.study.program.histories:
        source = history.source
        facts = [
            source.file and f"file {source.file}",
            source.sha256 and f"SHA-256 {source.sha256}",
            source.channel and f"channel “{source.channel}”",
            plural(source.points, "point") if source.points else "",
            f"cropped from {exact(source.crop[0])} to {exact(source.crop[1])} {source.crop_unit}"
            if source.crop
            else "",
            f"gate {exact(source.gate)}" if source.gate else "",
            f"load = {exact(history.scale)}·value {'−' if history.offset < 0 else '+'} {exact(abs(history.offset))}",
        ]
        sentences.append(f"{history.label()}: {', '.join(filter(None, facts))}.")
    return sentences


def block_table(results: SpectrumResults) -> TextTable:
    """Each block with its amplitude, its mean and its share of Miner's damage."""
    spectrum, load = results.cycles, results.inputs.study.load
    table = [["Block", _in_unit("Amplitude", load), _in_unit("Mean", load), results.load.label(), "Cycles", "Damage"]]
    for row, part in enumerate(spectrum.part.tolist()):
        loads = (spectrum.amplitude[row], spectrum.mean[row], results.inputs.loads[row])
        goes_on = results.inputs.service is None and row == spectrum.part.size - 1
        cycles = "to failure" if goes_on else count(float(spectrum.count[row]))
        share = percent(float(results.damage.by_part[part]))
        table.append([str(part + 1), *(rounded(float(value), 4) for value in loads), cycles, share])
    return table


def correction_table(results: SpectrumResults) -> TextTable:
    """The median life by Miner's rule under each correction, or what the correction lacks."""
    service, load = results.inputs.service, results.inputs.study.load
    in_use = next((row.cycles for row in results.corrections if row.is_in_use), None)
    unit = "repeats" if service else "cycles"
    table = [["Correction", "Miner's sum", f"Median life ({unit})", "Against the answer's", "Remark"]]
    for row in results.corrections:
        if row.cycles is None:
            table.append([row.correction.label, *[UNDEFINED] * 3, row.lack])
            continue
        is_finite = math.isfinite(row.cycles)
        life = rounded(row.cycles / service.period if service else row.cycles) if is_finite else "never"
        ratio = rounded(row.cycles / in_use) if is_finite and in_use and math.isfinite(in_use) else UNDEFINED
        needs = row.correction.needs
        remarks = ["In use" if row.is_in_use else "", _constant(needs, row.constant or 0, load) if needs else ""]
        table.append([row.correction.label, rounded(row.miner_sum), life, ratio, "; ".join(filter(None, remarks))])
    return table


def equivalent_load_table(results: SpectrumResults) -> TextTable:
    """The damage-equivalent load for each of the usual counts of cycles."""
    table = [["Counted as", "Cycles", results.load.label()]]
    return table + [
        [row.basis.capitalize(), rounded(row.cycles, 4), rounded(row.amplitude, 4)] for row in results.equivalent_loads
    ]


def sections(results: SpectrumResults) -> list[Section]:
    """The loading, the corrections side by side, and the damage-equivalent load."""
    study, converted = results.inputs.study, results.inputs.material.converted
    of_what = "one repeat" if results.inputs.service else "the blocks as entered"
    text = f"Miner's sum of {of_what}, at the median lives, is {rounded(results.miner_sum)}. {describe_scale(results)}"
    if study.program.histories:
        sources = " ".join(describe_sources(results))
        found = [Section("Histories", f"{text.strip()} {sources}", history_table(results))]
    else:
        found = [Section("Blocks", text.strip(), block_table(results))]
    text = describe_correction(converted, study.load)
    if results.corrections:
        text += " The table gives the life by Miner's rule under each correction, applied to the S-N curve too."
    found.append(Section("Mean stress", text, correction_table(results) if results.corrections else None))
    if results.equivalent_loads:
        text = (
            "The constant amplitude that does the damage of one repeat in so many cycles, on a straight line of the "
            f"S-N curve's slope, k = {rounded(results.equivalent_loads[0].slope)}, with no fatigue limit."
        )
        found.append(Section("Damage-equivalent load", text, equivalent_load_table(results)))
    return found


def assumptions(results: SpectrumResults) -> list[str]:
    """What the life under cycles with means takes for granted."""
    entries = [
        "Every cycle takes its life from the S-N curve. Loads are taken as elastic: the residual stress that an "
        "overload leaves at a notch is not followed."
    ]
    if results.inputs.material.curve.tests is not None:
        entries.append(
            "For cycles at ratios outside the tested ones, the predictive results add an error of the mean-stress "
            "correction. Its size is a prior judgement, not a measurement."
        )
    if histories := results.inputs.study.program.histories:
        entries.append(
            "Cycles are counted by rainflow, with each history repeated so that its residue closes. The life assumes "
            "that service is this loading over and over; a short measurement may miss the largest loads."
        )
        if sum(history.repeats >= 1 for history in histories) > 1:
            entries.append("The large cycles that run from one history into another count once in each repeat.")
    return entries
