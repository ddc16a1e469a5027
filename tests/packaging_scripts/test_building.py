"""What goes into the wheel, the frozen application and the installers."""

import configparser
import os
import plistlib
import re
import shutil
import stat
import subprocess
import sys
import tomllib
from importlib import metadata
from pathlib import Path
from xml.etree import ElementTree

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from PySide6.QtGui import QImageReader

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "packaging"))

from building import contents, icons, licences, linux, linux_binaries, macos, products, windows  # noqa: E402
from building.freeze import trim_qt  # noqa: E402

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="concerns the Linux build")


def touch(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(name)


def test_the_listed_packages_are_those_on_disk():
    folders = {file.parent.relative_to(ROOT) for file in ROOT.glob("pdldr_*/**/*.py")}
    on_disk = {".".join(folder.parts) for folder in folders} | {"pdldr_resources"}
    assert sorted(PROJECT["tool"]["setuptools"]["packages"]) == sorted(on_disk)


def test_every_resource_is_package_data():
    resources = ROOT / "resources"
    patterns = PROJECT["tool"]["setuptools"]["package-data"]["pdldr_resources"]
    files = {file for file in resources.rglob("[!.]*") if file.is_file() and file.suffix not in (".py", ".pyc")}
    assert files
    assert files - {file for pattern in patterns for file in resources.glob(pattern)} == set()


def test_the_lock_satisfies_every_requirement_and_names_no_host():
    lock = (ROOT / "packaging/requirements.lock").read_text()
    assert "://" not in lock
    pins = re.findall(r"^(\S+)==(\S+)", lock, re.MULTILINE)
    extras = PROJECT["project"]["optional-dependencies"].values()
    optional = [name for extra in extras for name in extra]
    for wanted in map(Requirement, PROJECT["project"]["dependencies"] + optional):
        versions = [version for name, version in pins if name == canonicalize_name(wanted.name)]
        assert versions, wanted
        assert all(version in wanted.specifier for version in versions), wanted


def test_the_packaging_folder_does_not_shadow_the_library():
    assert not (ROOT / "packaging/__init__.py").exists()


def test_modules_are_collected_whether_or_not_they_are_imported(tmp_path):
    touch(tmp_path, "pdldr_new/__init__.py", "pdldr_new/deep/rule.py")
    (tmp_path / "pdldr_new/deep/rule.py").write_text("scipy.stats.qmc.Sobol(scipy.linalg.eigh(a), scipy.__version__)")
    sources = list(tmp_path.rglob("*.py"))
    assert contents.module_names(sources, tmp_path) == ["pdldr_new", "pdldr_new.deep.rule"]
    assert contents.lazy_scipy_modules(sources) == ["scipy.linalg", "scipy.stats"]


def test_the_application_imports_nothing_that_the_build_leaves_out():
    excluded = "|".join(map(re.escape, contents.EXCLUDED_MODULES))
    pattern = re.compile(rf"^\s*(?:from|import) (?:{excluded})\b", re.MULTILINE)
    assert [file for file in ROOT.glob("pdldr_*/**/*.py") if pattern.search(file.read_text(encoding="utf-8"))] == []


@pytest.mark.parametrize(
    ("kept", "dropped"),
    [
        ("Qt/plugins/platforms/libqxcb.so", "Qt/plugins/platformthemes/libqgtk3.so"),
        ("Qt/plugins/platforms/libqcocoa.dylib", "Qt/translations/qt_de.qm"),
        ("plugins/platforms/qwindows.dll", "opengl32sw.dll"),
    ],
)
def test_qt_is_trimmed_in_each_systems_layout(tmp_path, kept, dropped):
    touch(tmp_path, kept, dropped)
    trim_qt(tmp_path)
    assert [file for file in tmp_path.rglob("*") if file.is_file()] == [tmp_path / kept]


@on_linux
def test_only_safe_system_libraries_are_carried():
    sources = ["/env/libQt6Gui.so.6", "/lib/libxcb-cursor.so.0", "/lib/libfontconfig.so.1", "/lib/libstdc++.so.6"]
    kept = linux_binaries.without_system_libraries([(Path(s).name, s, "BINARY") for s in sources], Path("/env"))
    assert [source for _, source, _ in kept] == sources[:2]


@on_linux
def test_only_identical_libraries_become_links(tmp_path):
    touch(tmp_path, "one", "other")
    one, other = str(tmp_path / "one"), str(tmp_path / "other")
    entries = [("a/lib.so", one, "BINARY"), ("b/lib.so", one, "BINARY"), ("c/lib.so", other, "BINARY")]
    assert linux_binaries.with_twins_linked(entries) == [entries[0], ("b/lib.so", "../a/lib.so", "SYMLINK"), entries[2]]


@pytest.mark.parametrize(
    ("write", "name", "largest"), [(icons.write_ico, "a.ico", 256), (icons.write_icns, "a.icns", 512)]
)
def test_icons_can_be_read_back(qapp, tmp_path, write, name, largest):
    write(tmp_path / name)
    reader = QImageReader(str(tmp_path / name))
    widths = [reader.read().width() for index in range(reader.imageCount()) if reader.jumpToImage(index)]
    assert min(widths) in (16, 32)
    assert max(widths) == largest


def test_licences_cover_what_is_frozen_and_no_more(tmp_path):
    import msgspec

    licences.write_licences([msgspec.__file__], tmp_path / "licences")
    text = (tmp_path / "licences").read_text(encoding="utf-8")
    assert f"msgspec {metadata.version('msgspec')}" in text
    assert "Redistribution and use" in text
    assert "pytest" not in text
    for heading in ("PYTHON SOFTWARE FOUNDATION LICENSE", "Combined Works.", "Conveying Verbatim Copies."):
        assert heading in text


def test_a_package_without_a_licence_stops_the_build(tmp_path):
    (tmp_path / "METADATA").write_text("Metadata-Version: 2.1\nName: nameless\nVersion: 1\n")
    with pytest.raises(SystemExit, match=r"nameless.*no licence"):
        licences.describe(metadata.PathDistribution(tmp_path))


@on_linux
def test_the_debian_layout_opens_projects_for_every_user(tmp_path):
    application, root = tmp_path / "application", tmp_path / "root"
    touch(application, "pdldr-gui", products.LICENCES)
    (application / "pdldr-gui").chmod(0o700)
    linux.lay_out(application, root)
    desktop = configparser.ConfigParser(interpolation=None)
    desktop.read(root / "usr/share/applications/pdldr.desktop")
    entry = desktop["Desktop Entry"]
    (kind,) = ElementTree.parse(root / "usr/share/mime/packages/pdldr.xml").getroot()
    assert entry["MimeType"] == f"{kind.get('type')};"
    assert kind.find("{*}glob").get("pattern") == "*.pdldr"
    assert (root / f"usr/share/icons/hicolor/scalable/apps/{entry['Icon']}.svg").exists()
    command, argument = entry["Exec"].split()
    target = root / (root / "usr/bin" / command).readlink().relative_to("/")
    assert stat.S_IMODE(target.stat().st_mode) == 0o755
    assert argument == "%f"


def test_the_macos_bundle_claims_the_type_that_it_declares():
    info = plistlib.loads(plistlib.dumps(macos.INFO))
    (declared,) = info["UTExportedTypeDeclarations"]
    (claimed,) = info["CFBundleDocumentTypes"]
    assert claimed["LSItemContentTypes"] == [declared["UTTypeIdentifier"]]
    assert declared["UTTypeTagSpecification"]["public.filename-extension"] == ["pdldr"]
    assert info["CFBundleExecutable"] in PROJECT["project"]["gui-scripts"]


@pytest.mark.parametrize(("version", "numbers"), [("0.1.0", (0, 1, 0, 0)), ("1.2rc3", (1, 2, 0, 0))])
def test_windows_versions_have_four_numbers(version, numbers):
    assert windows.four_numbers(version) == numbers


@pytest.mark.skipif(not shutil.which("makensis"), reason="NSIS is not installed")
def test_the_windows_installer_script_compiles_with_the_whole_folder(tmp_path):
    application, installer = tmp_path / "an application", tmp_path / "pdldr-setup.exe"
    touch(application, "pdldr-gui.exe", "_internal/deep/library")
    (application / "_internal/deep/library").write_bytes(os.urandom(1_000_000))
    icons.write_ico(tmp_path / "pdldr.ico")
    windows.make_installer(application, tmp_path / "pdldr.ico", installer)
    assert installer.read_bytes().startswith(b"MZ")
    assert installer.stat().st_size > 1_000_000


@on_linux
def test_the_workflow_linter_rejects_a_broken_workflow(tmp_path):
    workflow = (ROOT / ".github/workflows/build.yml").read_text()

    def lint(text):
        (tmp_path / "build.yml").write_text(text)
        linter = Path(sys.executable).with_name("check-jsonschema")
        command = [linter, "--builtin-schema", "vendor.github-workflows", tmp_path / "build.yml"]
        return subprocess.run(command, capture_output=True, check=False).returncode

    assert lint(workflow) == 0
    assert lint(workflow.replace("runs-on", "run-on")) == 1
