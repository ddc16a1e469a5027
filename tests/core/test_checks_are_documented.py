"""docs/checks.md is the list that programs go by, so it must name every kind of check."""

import ast
import re
from pathlib import Path

import pdldr_core

CORE = Path(pdldr_core.__file__).parent


def kinds_in_the_source():
    """The first argument of every call of `Check`, or of a local `check` that makes one, where it is plain text."""
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in CORE.rglob("*.py"))
    calls = (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call) and node.args)
    firsts = (call.args[0] for call in calls if getattr(call.func, "id", "") in ("Check", "check"))
    return {first.value for first in firsts if isinstance(first, ast.Constant)}


def test_the_manual_lists_every_kind_of_check():
    manual = (CORE.parent / "docs" / "checks.md").read_text(encoding="utf-8")
    kinds = kinds_in_the_source()
    assert "hidden-runouts" in kinds
    assert kinds - set(re.findall("`([a-z0-9-]+)`", manual)) == set()
