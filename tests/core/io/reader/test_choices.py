"""The user's choices settle what they are about, and nothing else."""

import pytest
from reading import complaint, read, rows

from pdldr_core.io.reader.model import Role


def test_options_settle_what_is_ambiguous():
    assert rows(read("force;cycles\n1.250;118400", decimal=",")) == [(1250, 118400, False)]
    roles = {("", 2): Role.STRESS_1, ("", 0): Role.CYCLES_1}
    assert rows(read("a,b,c\n1,2,3", roles=roles, cycles_factor=1000)) == [(3, 1000, False)]


@pytest.mark.parametrize(
    ("text", "roles", "cause"),
    [
        ("stress,cycles\n331,118,400", {0: Role.STRESS_1, 1: Role.CYCLES_1, 2: Role.IGNORED}, "more cells"),
        ("stress,cycles\n331,118,400,failed", {3: Role.STATUS}, "more cells"),
        ("stress,cycles,note,x\n331,118,400,a", {3: Role.NAME}, "may be one number"),
        ("stress,N,foo\n331,1,1000\n300,2,5000\n280,3,9000", {2: Role.NOTE}, "counts 1, 2, 3"),
    ],
)
def test_a_choice_waives_no_guard_on_another_column(text, roles, cause):
    assert cause in complaint(text, roles={("", column): role for column, role in roles.items()})


def test_a_choice_settles_its_own_column_and_moves_no_other():
    assert rows(read("stress,cycles\n331,1180,400", roles={("", 2): Role.NAME})) == [(331, 1180, False)]
    rivals = "max stress,stress amplitude,cycles,x\n600,300,1000,aa\n500,250,9000,bb"
    assert "came from" in read(rivals, roles={("", 3): Role.NAME}).notes.doubts[0]
    settled = read(rivals, roles={("", 0): Role.STRESS_1})
    assert rows(settled)[0] == (600, 1000, False)
    assert settled.notes.doubts == []
    assert "not found" in complaint(rivals, roles={("", 1): Role.IGNORED})
    bare = read("331,1000,aa\n331,1100,bb\n280,9000,cc", roles={("", 2): Role.NAME})
    assert rows(bare)[0] == (331, 1000, False)
    assert "by their sizes" in bare.notes.doubts[0]
