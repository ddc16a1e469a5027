"""Edits that touch more than one field of a study."""

from functools import cache

import numpy as np
from msgspec.structs import replace

from pdldr_core.common.errors import InputError
from pdldr_core.common.limits import MAX_BLOCKS, MAX_ROWS
from pdldr_core.fitting.observations import level_of
from pdldr_core.fitting.pair import Pair
from pdldr_core.io.project import load_project
from pdldr_core.io.reader.loads import common_load, load_conflict
from pdldr_core.loading.blocks import blocks_from
from pdldr_core.study import units
from pdldr_core.study.blocks import has_program
from pdldr_core.study.description import Life, Load, Sequence, Study
from pdldr_core.study.specimens import is_blank
from pdldr_core.study.specs import Fitted, LifeSpec
from pdldr_gui.model.row_limit import check_row_count
from pdldr_gui.support.resources import EXAMPLES, resource

# Starts the import notes that stay with the blocks when the specimens are replaced.
_ABOUT_BLOCKS = "Load program: "


class ConvertibleUnits(InputError):
    """An imported table is in another unit than the study. `converted` is that table in the study's unit."""

    def __init__(self, difference: str, converted: Study) -> None:
        super().__init__(difference, "Convert them first.")
        self.converted = converted


def with_life(study: Study, stress: float, spec: LifeSpec) -> Study:
    """The study with this distribution for the life at one level. The default, fitted one needs no entry."""
    levels = level_of(np.array([life.stress for life in study.lives]), study.level_groups)
    others = tuple(life for life, level in zip(study.lives, levels, strict=True) if level != stress)
    lives = others if spec == Fitted() else (*others, Life(stress=stress, distribution=spec))
    return replace(study, lives=tuple(sorted(lives, key=lambda life: -life.stress)))


def with_pair(study: Study, pair: Pair) -> Study:
    """Pins a pair that was chosen automatically, so that editing its lives cannot move it."""
    return replace(study, sequence=replace(study.sequence, first=pair.first, second=pair.second))


def _has_typed_lives(study: Study) -> bool:
    return any(not isinstance(life.distribution, Fitted) for life in study.lives)


def _has_loads(study: Study) -> bool:
    curve, sequence = study.sn_curve, study.sequence
    typed_loads = curve.known, curve.endurance_limit, sequence.first, sequence.second
    return (
        not all(map(is_blank, study.specimens))
        or _has_typed_lives(study)
        or has_program(study)
        or any(load is not None for load in typed_loads)
    )


def _load_after_import(before: Study, kept: Study, table: Study) -> tuple[Load, tuple[str, ...]]:
    """The load's description, and what it assumes. `kept` is the study less whatever the import replaces."""
    old, new = before.load, table.load
    # The plain table says "stress" for any load, so a file that says no more conflicts with nothing.
    conflicts = new != Load() and load_conflict([old, new]) is not None
    if not _has_loads(kept):
        # A description entered before any loads is meant for those that come.
        return (new if conflicts or _has_loads(before) else common_load([old, new])), ()
    _offer_conversion(old, table)
    if conflicts:
        raise InputError(
            f"Its loads are “{new.label()}”, the study's “{old.label()}”. Convert them first, correct the study's "
            "load under Specimens, or use File > Open."
        )
    load = common_load([old, new])
    return load, tuple(
        f"{whose} loads, given as “{given.label()}”, were taken as “{load.label()}”."
        for whose, given in (("The imported", new), ("The study's earlier", old))
        if given != load
    )


def _offer_conversion(load: Load, table: Study) -> None:
    """Raise `ConvertibleUnits` if only a factor keeps the table from joining a study with this `load`."""
    theirs, ours = units.unit_of(table.load), units.unit_of(load)
    if theirs == ours or units.why_not_convertible(theirs, ours) or not units.loads_in(table):
        return
    converted = units.convert(table, ours)
    converted = replace(converted, load=replace(converted.load, unit=load.unit))
    if load_conflict([load, converted.load]) is None:
        raise ConvertibleUnits(f"Its loads are in {theirs}, the study's in {ours}.", converted)


def with_imported_specimens(study: Study, new: Study, add: bool) -> Study:
    """The study with the specimens of `new` added to its own, or in their place."""
    kept = study if add else _without_specimens(study)
    check_row_count(len(kept.specimens) + len(new.specimens), MAX_ROWS)
    load, assumed = _load_after_import(study, kept, new)
    return replace(
        kept,
        title=kept.title or ("" if add else new.title),
        load=load,
        specimens=kept.specimens + new.specimens,
        import_notes=kept.import_notes + new.import_notes + assumed,
    )


def _without_specimens(study: Study) -> Study:
    """What described the specimens, such as a chosen pair of levels, goes with them."""
    if study.specimens:
        sequence = study.sequence if _has_typed_lives(study) else Sequence(correlation=study.sequence.correlation)
        study = replace(study, level_groups=(), sequence=sequence)
    notes = tuple(note for note in study.import_notes if note.startswith(_ABOUT_BLOCKS))
    return replace(_without_examples_text(study), specimens=(), import_notes=notes)


def _without_examples_text(study: Study) -> Study:
    """An example's own words about its specimens give way to a label for its made-up inputs. Other words stay."""
    examples = _examples_with_specimens()
    made_up = {
        "Ne": any(example.parameters.Ne and study.parameters.Ne == example.parameters.Ne for example in examples),
        "load program": any(set(study.program.blocks) & set(example.program.blocks) for example in examples),
        "history": any(
            ours.cycles == theirs.cycles
            for example in examples
            for theirs in example.program.histories
            for ours in study.program.histories
        ),
    }
    names = " and ".join(name for name, stays in made_up.items() if stays)
    label = f"Made-up {names} from an example, not measured" if names else ""
    for name, text in (("title", ""), ("notice", label), ("notes", label)):
        if getattr(study, name) in {getattr(example, name) for example in examples}:
            study = replace(study, **{name: text})
    return study


@cache
def _examples_with_specimens() -> list[Study]:
    examples = (load_project(resource("examples", name)).study for name in EXAMPLES)
    return [example for example in examples if example.specimens]


def with_imported_blocks(study: Study, new: Study, add: bool) -> Study:
    """The study with imported blocks added to its own, or in their place. The reader gives them as specimens."""
    if any(row.runout or row.stress_2 is not None for row in new.specimens):
        raise InputError("It has run-outs or second loads, so it holds specimens. Import it under Specimens.")
    kept = study
    if not add:
        notes = tuple(note for note in study.import_notes if not note.startswith(_ABOUT_BLOCKS))
        kept = replace(study, program=replace(study.program, blocks=()), import_notes=notes)
    rows = [row for row in new.specimens if not row.excluded]
    check_row_count(len(kept.program.blocks) + len(rows), MAX_BLOCKS)
    load, assumed = _load_after_import(study, kept, new)
    blocks = kept.program.blocks + blocks_from(rows, replace(kept, load=load))
    notes = kept.import_notes + tuple(_ABOUT_BLOCKS + note for note in new.import_notes + assumed)
    return replace(kept, load=load, program=replace(kept.program, blocks=blocks), import_notes=notes)
