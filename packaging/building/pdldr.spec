# Run by freeze.py, in the environment that holds the installed wheel.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, copy_metadata, get_package_paths

sys.path.append(str(Path(SPECPATH).parent))
from building import contents, linux_binaries, macos, products, windows
from building.licences import write_licences
from checkout import BUILD, VERSION

site = Path(get_package_paths("pdldr_core")[0])
sources = [file for package in site.glob("pdldr_*") for file in package.rglob("*.py")]

analysis = Analysis(
    [str(Path(SPECPATH, "launcher.py"))],
    hiddenimports=[*contents.module_names(sources, site), *contents.lazy_scipy_modules(sources)],
    datas=[
        *collect_data_files("pdldr_resources"),
        *collect_data_files("docx", includes=["templates/*.docx", "templates/*.xml"]),
        # It looks its own version up when it is imported.
        *copy_metadata("npTDMS"),
        # Without these, SciPy repeats one Sobol' point for ever and reports nothing.
        (str(site / "scipy" / "stats" / "_sobol_direction_numbers.npz"), "scipy/stats"),
    ],
    excludes=contents.EXCLUDED_MODULES,
    module_collection_mode={
        # Under the LGPL, so it stays as source files that a user can replace.
        "nptdms": "py",
        # It reaches its templates by "parts/../templates", so the folder "parts" must exist.
        "docx.parts": "pyz+py",
    },
    # Leaves out docstrings and assert statements.
    optimize=2,
)
binaries = analysis.binaries
if sys.platform == "linux":
    binaries = linux_binaries.without_system_libraries(binaries, Path(sys.prefix))

licences = BUILD / products.LICENCES
modules_as_source = [entry for entry in analysis.datas if entry[0].endswith(".py")]
frozen = [*analysis.scripts, *analysis.pure, *modules_as_source, *binaries]
write_licences((source for _, source, _ in frozen if source), licences)
if sys.platform == "linux":
    binaries = linux_binaries.stripped(linux_binaries.with_twins_linked(binaries), BUILD / "stripped")

# This start-up hook loads Qt, and `pdldr` must work without Qt's system libraries. The launcher imports it instead.
(qt_hook,) = (entry for entry in analysis.scripts if entry[0] == "pyi_rth_pyside6")
scripts = [entry for entry in analysis.scripts if entry is not qt_hook]
analysis.pure.append((*qt_hook[:2], "PYMODULE-2"))
modules = PYZ(analysis.pure)


def executable(name, console):
    details = {}
    if sys.platform == "win32":
        details = {"icon": str(BUILD / "pdldr.ico"), "version": str(windows.write_version_resource(name, BUILD))}
    return EXE(modules, scripts, name=name, console=console, exclude_binaries=True, upx=False, **details)


folder = COLLECT(
    *([] if sys.platform == "linux" else [executable("pdldr", console=True)]),
    executable("pdldr-gui", console=False),
    binaries,
    [entry for entry in analysis.datas if not Path(entry[0]).is_relative_to(contents.UNUSED_DATA)],
    [(licences.name, str(licences), "DATA")],
    name="pdldr",
    upx=False,
)
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name=products.APPLICATION.name,
        icon=str(BUILD / "pdldr.icns"),
        bundle_identifier=macos.IDENTIFIER,
        version=VERSION,
        info_plist=macos.INFO,
    )
