"""The set-up script, on make-believe machines whose only commands are recording stand-ins."""

import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest

sys.path.append(str(Path(__file__).resolve().parents[2] / "packaging"))

import dev
import system_libraries

CURSOR = "libxcb-cursor.so.0"
APT_INSTALL = "apt-get install -y --no-install-recommends"


class Machine:
    def __init__(self, folder):
        self.folder, self.venv = folder, folder / "venv"
        plugin = self.venv / "lib/python3/site-packages/PySide6/Qt/plugins/platforms/libqxcb.so"
        plugin.parent.mkdir(parents=True)
        plugin.touch()
        (folder / "calls").touch()

    def add(self, command, body):
        (self.folder / command).write_text(f"#!/bin/sh\ncd '{self.folder}'\n{body}\n")
        (self.folder / command).chmod(0o755)

    def lacking(self, library=None, font=False):
        self.add("ldd", f"[ -e installed ] || echo '  {library} => not found'" if library else ":")
        self.add("fc-list", "[ -e installed ] && echo font" if font else "echo font")

    def with_manager(self, name, then=": > installed"):
        self.add(name, f'echo "{name} $*" >> calls; {then}')

    def prepare(self):
        system_libraries.ensure_qt_libraries(self.venv, ["xcb"])
        return (self.folder / "calls").read_text().splitlines()

    def refusal(self):
        with pytest.raises(SystemExit) as stop:
            self.prepare()
        return stop.value.code


@pytest.fixture
def machine(tmp_path, monkeypatch):
    if sys.platform != "linux":
        pytest.skip("concerns Linux")
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(system_libraries, "is_root", lambda: True)
    return Machine(tmp_path)


@pytest.fixture
def ordinary_user(machine, monkeypatch):
    monkeypatch.setattr(system_libraries, "is_root", lambda: False)


@pytest.mark.parametrize(
    ("library", "package"),
    [
        ("libxcb-icccm.so.4", "libxcb-icccm4"),
        ("libEGL.so.1", "libegl1"),
        ("libX11-xcb.so.1", "libx11-xcb1"),
        ("libxkbcommon-x11.so.0", "libxkbcommon-x11-0"),
        ("libdbus-1.so.3", "libdbus-1-3"),
        ("libgcc_s.so.1", "libgcc-s1"),
        ("libgthread-2.0.so.0", "libglib2.0-0"),
    ],
)
def test_debian_package_names(library, package):
    assert system_libraries.debian_package(library) == package


def test_a_complete_machine_is_left_alone(machine):
    machine.lacking()
    machine.with_manager("apt-get")
    assert machine.prepare() == []


def test_root_gets_the_missing_library(machine):
    machine.lacking(CURSOR)
    machine.with_manager("apt-get")
    assert machine.prepare() == ["apt-get update", f"{APT_INSTALL} libxcb-cursor0"]


@pytest.mark.parametrize("manager", ["apt-get", "dnf", "zypper", "pacman"])
def test_a_machine_with_libraries_but_no_font_gets_one(machine, manager):
    machine.lacking(font=True)
    machine.with_manager(manager)
    (installed,) = (word for word in machine.prepare()[-1].split() if "dejavu" in word or "lib" in word)
    assert "dejavu" in installed


def test_fonts_are_found_without_fontconfigs_tools(machine, monkeypatch):
    monkeypatch.setattr(system_libraries, "FONT_FOLDERS", [str(machine.folder / "absent"), str(machine.folder)])
    assert not system_libraries.has_font()
    (machine.venv / "Sans.ttf").touch()
    assert system_libraries.has_font()


def test_password_free_sudo_is_used(machine, ordinary_user):
    machine.lacking(CURSOR)
    machine.with_manager("apt-get", "exit 1")
    machine.with_manager("sudo")
    assert machine.prepare()[-1] == f"sudo -n {APT_INSTALL} libxcb-cursor0"


@pytest.mark.parametrize("has_sudo", [False, True])
@pytest.mark.parametrize(
    ("manager", "line"),
    [
        ("apt-get", f"sudo apt-get update && sudo {APT_INSTALL} libxcb-cursor0"),
        ("dnf", f"sudo dnf install -y '{CURSOR}()(64bit)'"),
    ],
)
def test_without_permission_the_exact_line_is_given(machine, ordinary_user, has_sudo, manager, line):
    machine.lacking(CURSOR)
    machine.with_manager(manager)
    if has_sudo:
        machine.add("sudo", "exit 1")
    assert machine.refusal().splitlines()[-1].strip() == line


@pytest.mark.parametrize("has_manager", [False, True])
def test_what_cannot_be_installed_is_named(machine, has_manager):
    machine.lacking(CURSOR, font=True)
    if has_manager:
        machine.with_manager("apt-get", "exit 0")
    assert machine.refusal().endswith(f"{CURSOR}, a font such as DejaVu Sans")


def test_missing_build_tools_are_installed(machine):
    machine.with_manager("apt-get")
    machine.add("git", ":")
    system_libraries.ensure_commands({"git": "git", "strip": "binutils", "objdump": "binutils"})
    assert (machine.folder / "calls").read_text().splitlines()[-1] == f"{APT_INSTALL} binutils"


def test_a_moved_or_unfinished_environment_is_not_used(tmp_path):
    original, moved = tmp_path / "original", tmp_path / "moved"
    assert not dev.is_usable(original)
    venv.create(original, symlinks=sys.platform != "win32")
    assert not dev.is_usable(original)
    (next(original.rglob("site-packages")) / "pip.py").touch()
    assert dev.is_usable(original)
    shutil.move(original, moved)
    assert not dev.is_usable(moved)


def test_packages_are_installed_once_and_after_a_change_or_a_failure(tmp_path, monkeypatch):
    lock, installs = tmp_path / "lock", []

    def fail(*arguments):
        sys.exit(1)

    monkeypatch.setattr(dev, "VENV", tmp_path)
    monkeypatch.setattr(dev, "LOCK", lock)
    monkeypatch.setattr(dev, "is_usable", lambda venv: True)
    lock.write_text("one")
    monkeypatch.setattr(dev, "install", fail)
    with pytest.raises(SystemExit):
        dev.set_up()
    monkeypatch.setattr(dev, "install", lambda *arguments: installs.append(lock.read_text()))
    for text in ("one", "one", "two", "two"):
        lock.write_text(text)
        dev.set_up()
    assert installs == ["one", "two"]


def test_an_old_python_is_told_so(monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 10, 0))
    with pytest.raises(SystemExit, match=r"3\.11 or newer"):
        dev.main()


def test_the_script_needs_only_the_standard_library():
    done = subprocess.run([sys.executable, "-S", dev.__file__, "--help"], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert "smoke" in done.stdout
