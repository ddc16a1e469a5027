"""Edits that touch more than one field of a study."""

from msgspec.structs import replace

from pdldr_core.errors import InputError
from pdldr_core.loading import Pair
from pdldr_core.program.schedule import has_program
from pdldr_core.specs import Fitted, LifeSpec
from pdldr_core.study import Block, Life, Load, Sequence, SNCurve, Study
from pdldr_gui.tables.blocks import BLOCKS
from pdldr_gui.tables.specimens import SPECIMENS


def with_life(study: Study, stress: float, spec: LifeSpec) -> Study:
    others = tuple(life for life in study.lives if life.stress != stress)
    lives = others if spec == Fitted() else (*others, Life(stress=stress, distribution=spec))
    return replace(study, lives=tuple(sorted(lives, key=lambda life: -life.stress)))


def with_pair(study: Study, pair: Pair) -> Study:
    """Pins a pair that was chosen automatically, so that editing its lives cannot move it."""
    return replace(study, sequence=replace(study.sequence, first=pair.first, second=pair.second))


def _load_after_import(study: Study, new: Study, keeps_loads: bool) -> Load:
    """The load's description. Loads in two units are never mixed, since nothing is converted."""
    if keeps_loads and new.load.unit and study.load.unit not in ("", new.load.unit):
        raise InputError(
            f"Its loads are in {new.load.unit}, the study's in {study.load.unit}. Convert them first, or use File "
            "> Open."
        )
    adopt = study.load == Load() or (new.load.unit and not (keeps_loads and study.load.unit))
    return new.load if adopt else study.load


def with_imported_specimens(study: Study, new: Study, add: bool) -> Study:
    if add:
        SPECIMENS.check_size(len(study.specimens) + len(new.specimens))
        both = study.specimens + new.specimens
        return replace(
            study,
            load=_load_after_import(study, new, True),
            specimens=both,
            import_notes=study.import_notes + new.import_notes,
        )
    typed = any(not isinstance(life.distribution, Fitted) for life in study.lives)
    load = _load_after_import(study, new, typed or has_program(study) or study.sn_curve != SNCurve())
    # What described the specimens that go, such as a credit or a chosen pair of levels, goes with them.
    if study.specimens:
        study = replace(study, level_groups=(), sequence=study.sequence if typed else Sequence())
        if study.notice:
            study = replace(study, title="", notice="", notes="")
    return replace(
        study, title=study.title or new.title, load=load, specimens=new.specimens, import_notes=new.import_notes
    )


def with_imported_blocks(study: Study, new: Study, add: bool) -> Study:
    """`new` holds the blocks as the reader gives them: as specimens."""
    if any(row.runout or row.stress_2 is not None for row in new.specimens):
        raise InputError("It has run-outs or second loads, so it holds specimens. Import it under Specimens.")
    blocks = (study.program.blocks if add else ()) + tuple(
        Block(row.stress_1, row.cycles_1) for row in new.specimens if not row.excluded
    )
    BLOCKS.check_size(len(blocks))
    program, notes = replace(study.program, blocks=blocks), study.import_notes + new.import_notes
    return replace(study, load=_load_after_import(study, new, True), program=program, import_notes=notes)
