"""The Windows version resource and installer."""

import os
import re
import shutil
import sys
from pathlib import Path

from checkout import BUILD, VERSION, call

from building import products


def four_numbers(version: str) -> tuple[int, ...]:
    """Windows has no place for a suffix such as rc1."""
    release = re.split(r"[^\d.]", version)[0].strip(".")
    return (*map(int, release.split(".")), 0, 0, 0)[:4]


def write_version_resource(command: str, folder: Path) -> Path:
    """In the text form that PyInstaller reads."""
    fields = {
        "FileDescription": "PDLDR",
        "FileVersion": VERSION,
        "OriginalFilename": f"{command}.exe",
        "ProductName": "PDLDR",
        "ProductVersion": VERSION,
    }
    strings = ", ".join(f"StringStruct({name!r}, {value!r})" for name, value in fields.items())
    numbers = four_numbers(VERSION)
    path = folder / f"{command}-version.txt"
    # 0409 and 04B0, or 1033 and 1200, stand for English and Unicode.
    path.write_text(
        f"VSVersionInfo(ffi=FixedFileInfo(filevers={numbers}, prodvers={numbers}), kids=["
        f"StringFileInfo([StringTable('040904B0', [{strings}])]), "
        "VarFileInfo([VarStruct('Translation', [1033, 1200])])])",
        encoding="utf-8",
    )
    return path


def find_makensis() -> str:
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    if found := shutil.which("makensis") or shutil.which("makensis", path=usual):
        return found
    sys.exit("Missing: NSIS. Run this line, then the same command again:\n\n    winget install NSIS.NSIS\n")


def removal_script(application: Path) -> str:
    """NSIS commands that remove each installed file by name, and then each folder if it is empty."""
    # In reverse, a folder comes after all that it holds.
    paths = sorted(application.rglob("*"), reverse=True)
    names = ("\\".join(path.relative_to(application).parts).replace("$", "$$") for path in paths)
    commands = ("RMDir" if path.is_dir() else "Delete" for path in paths)
    return "".join(f'{command} "$INSTDIR\\{name}"\n' for command, name in zip(commands, names, strict=True))


def make_installer(application: Path, icon: Path, installer: Path) -> None:
    removal = icon.with_name("remove-files.nsh")
    # NSIS takes a file as UTF-8 only with the byte-order mark.
    removal.write_text(removal_script(application), encoding="utf-8-sig")
    values = {
        "APPLICATION": application,
        "ICON": icon,
        "INSTALLER": installer,
        "REMOVAL": removal,
        "VERSION": VERSION,
        "FOUR_NUMBERS": ".".join(map(str, four_numbers(VERSION))),
        "KILOBYTES": products.size_of(application) // 1024,
    }
    definitions = [f"-D{name}={value}" for name, value in values.items()]
    call(find_makensis(), "-V2", "-WX", *definitions, Path(__file__).with_name("installer.nsi"))


def pack() -> None:
    make_installer(products.APPLICATION, BUILD / "pdldr.ico", products.WINDOWS_INSTALLER)
