"""Changing the load's unit on the Specimens page."""

import pytest
from msgspec.structs import replace
from support import quick, singles, typed_study

from pdldr_core import Load, Lognormal, Study

STUDY = quick(Study(load=Load(unit="MPa"), specimens=singles({331: [900, 1100], 280: [12000, 9000]})))


@pytest.fixture
def unit(app):
    app.window.computation.automatic = False
    app.load(STUDY)
    return app.field("load.unit")


def test_converting_is_one_edit(app, unit):
    app.choose(unit.box, "ksi")
    assert "331 MPa becomes 48.0075 ksi" in app.dialog().text()
    app.answer("Convert")
    assert app.study.specimens == singles({48.0075: [900, 1100], 40.6106: [12000, 9000]})
    assert unit.edit.text() == "ksi"
    app.press("Ctrl+Z")
    assert app.study == STUDY
    assert unit.edit.text() == "MPa"


def test_relabelling_keeps_the_numbers(app, unit):
    app.fill(unit, "ksi")
    app.answer("Relabel")
    assert app.study == replace(STUDY, load=Load(unit="ksi"))


def test_cancelling_puts_the_unit_back(app, unit):
    app.fill(unit, "ksi")
    app.answer("Cancel")
    assert app.study == STUDY
    assert unit.edit.text() == "MPa"


@pytest.mark.parametrize(("other", "why"), [("kN", "one of force"), ("<b>bar", "“<b>bar” is not among")])
def test_other_kinds_and_unknown_units_can_only_be_relabelled(app, unit, other, why):
    app.fill(unit, other)
    assert why in app.dialog().text()
    assert {button.text() for button in app.dialog().buttons()} == {"&Relabel", "&Cancel"}
    app.answer("Relabel")
    assert app.study.load.unit == other


@pytest.mark.parametrize("study", [Study(load=Load(unit="MPa")), replace(STUDY, load=Load())])
def test_nothing_is_asked_where_there_is_nothing_to_convert(app, unit, study):
    app.load(study)
    app.fill(app.step("specimens").findChild(type(unit)), "ksi")
    assert app.study == replace(study, load=Load(unit="ksi"))


def test_the_unit_of_typed_lives_can_be_reached_and_converted(app, unit):
    typed = typed_study(Lognormal(mean=1e4, cov=0.2), Lognormal(mean=1e5, cov=0.2), [1000])
    app.load(replace(typed, load=Load(name="Force", unit="N")))
    app.step("specimens")
    assert unit.isVisible()
    app.fill(unit, "kN")
    app.answer("Convert")
    assert [life.stress for life in app.study.lives] == [0.4, 0.3]
