"""The launcher, and the parts of the build and set-up for systems that are not run here."""

import importlib
import platform
import re
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "packaging"))

import dev  # noqa: E402
from building import launcher, macos, windows  # noqa: E402

from pdldr_core.common import processes  # noqa: E402


@pytest.mark.parametrize("executable", ["pdldr.exe", "pdldr-gui.exe"])
@pytest.mark.parametrize("module", launcher.HELPERS)
def test_either_frozen_command_serves_as_any_helper_and_loads_qt_only_for_the_windows(monkeypatch, executable, module):
    prepared = []
    monkeypatch.setattr(importlib.import_module(module), "serve", lambda: 7)
    monkeypatch.setattr(launcher, "prepare_qt", lambda: prepared.append("Qt"))
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(sys, "executable", executable)
    monkeypatch.setattr(processes.subprocess, "Popen", lambda command, **_: monkeypatch.setattr(sys, "argv", command))
    processes.start_helper(module, script=Path("not in a frozen application.py"))
    assert launcher.run() == 7
    assert bool(prepared) == module.startswith("pdldr_gui")


def test_the_launcher_knows_every_helper():
    files = [file for file in ROOT.glob("pdldr_*/**/*.py") if "\ndef serve(" in file.read_text(encoding="utf-8")]
    assert {".".join(file.relative_to(ROOT).with_suffix("").parts) for file in files} == set(launcher.HELPERS)


def test_the_uninstaller_removes_each_file_by_name_and_nothing_else(tmp_path):
    for name in ("pdldr.exe", "_internal/deep/a$b.dll", "_internal/deep.txt", "_internal/mine.txt"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
        if name.endswith("deep.txt"):
            script = windows.removal_script(tmp_path)
    for command, name in re.findall(r'(\w+) "\$INSTDIR\\(.*)"', script):
        path = tmp_path.joinpath(*name.replace("$$", "$").split("\\"))
        if command == "Delete":
            path.unlink()
        elif not any(path.iterdir()):
            path.rmdir()
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["_internal", "mine.txt"]


@pytest.mark.parametrize("section", [1, 2], ids=["install", "uninstall"])
def test_the_installer_looks_for_both_running_commands_first_and_removes_no_tree(section):
    script = (ROOT / "packaging/building/installer.nsi").read_text(encoding="utf-8")
    first_lines = script.split("\nSection")[2 * section - 1].splitlines()[1:3]
    assert [line.split()[1:] for line in first_lines] == [
        ["StopIfRunning", f'"pdldr{end}.exe"'] for end in ("-gui", "")
    ]
    assert "RMDir /r" not in script


@pytest.fixture
def busy_hdiutil(monkeypatch):
    def fail(times):
        calls = []

        def call(*command):
            calls.append(command)
            if len(calls) <= times:
                sys.exit(16)

        monkeypatch.setattr(macos, "call", call)
        return calls

    monkeypatch.setattr(macos.time, "sleep", lambda _: None)
    return fail


def test_a_busy_hdiutil_is_tried_again(busy_hdiutil):
    calls = busy_hdiutil(2)
    macos.make_disk_image(Path("volume"), Path("image.dmg"))
    assert len(calls) == 3


def test_a_broken_hdiutil_fails_the_build(busy_hdiutil):
    busy_hdiutil(100)
    with pytest.raises(SystemExit):
        macos.make_disk_image(Path("volume"), Path("image.dmg"))


@pytest.mark.parametrize(
    ("system", "machine", "version", "needed"),
    [
        ("linux", "x86_64", "2.31", "glibc 2.34"),
        ("linux", "x86_64", "2.34", None),
        ("linux", "aarch64", "2.36", "glibc 2.39"),
        ("darwin", "arm64", "13.6.1", "macOS 14"),
        ("darwin", "arm64", "14.0", None),
        ("win32", "AMD64", "", None),
    ],
)
def test_a_system_too_old_for_the_lock_is_told_so(monkeypatch, system, machine, version, needed):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", system)
        patch.setattr(platform, "machine", lambda: machine)
        patch.setattr(platform, "libc_ver", lambda: ("glibc", version))
        patch.setattr(platform, "mac_ver", lambda: (version, (), machine))
        reason = dev.why_too_old()
    assert re.findall(r"need (.*) or newer", reason) == ([needed] if needed else [])


def test_the_workflow_names_no_runner_that_expires_and_tests_newer_pythons():
    workflow = (ROOT / ".github/workflows/build.yml").read_text(encoding="utf-8")
    assert not re.search(r"(ubuntu|windows|macos)-\d", workflow)
    assert {"3.11", "3.12", "3.13"} <= set(re.findall(r'"(3\.\d+)"', workflow))
