"""Freezing from the installed wheel, so that the application holds exactly what the wheel does."""

import shutil
import sys
from pathlib import Path

from checkout import BUILD, DIST, call, install, make_environment, script

from building import icons, products

# What a widget application uses on X11, Wayland, Windows and macOS.
QT_PLUGINS = {
    "iconengines": ["qsvgicon"],
    "imageformats": ["qsvg", "qico", "qicns", "qjpeg"],
    "platforminputcontexts": ["composeplatforminputcontextplugin", "ibusplatforminputcontextplugin"],
    "platforms": ["qxcb", "qwayland", "qwindows", "qcocoa", "qoffscreen"],
    "platformthemes": ["qxdgdesktopportal"],
    "styles": ["qmodernwindowsstyle", "qmacstyle"],
    "wayland-decoration-client": ["adwaita", "bradient"],
    "wayland-shell-integration": ["xdg-shell"],
}


def trim_qt(pyside: Path) -> None:
    """Before freezing, since each plugin would bring its own libraries along: GTK, Qt Quick, Qt Network."""
    qt = pyside / "Qt" if (pyside / "Qt").is_dir() else pyside
    for plugin in list(qt.glob("plugins/*/*")):
        if plugin.is_file() and plugin.stem.removeprefix("lib") not in QT_PLUGINS.get(plugin.parent.name, []):
            plugin.unlink()
    # The window is in English only, and draws without OpenGL.
    for unused in [*qt.glob("translations/*.qm"), *qt.glob("opengl32sw.dll")]:
        unused.unlink()


def freeze() -> None:
    print("Installing the wheel in a clean environment.", flush=True)
    environment = BUILD / "environment"
    make_environment(environment)
    install(environment, "--no-compile", products.WHEEL, "pyinstaller")
    trim_qt(next(path for path in environment.rglob("PySide6") if path.parent.name == "site-packages"))
    icons.write_ico(BUILD / "pdldr.ico")
    icons.write_icns(BUILD / "pdldr.icns")
    print("Freezing.", flush=True)
    spec = Path(__file__).with_name("pdldr.spec")
    places = ["--distpath", str(DIST), "--workpath", str(BUILD / "frozen")]
    # Away from the checkout's root, where the sources would shadow the wheel.
    call(script(environment, "python"), "-m", "PyInstaller", "--log-level", "WARN", *places, spec, folder=BUILD)
    if sys.platform == "darwin":
        # The .app holds a copy.
        shutil.rmtree(DIST / "pdldr")
    else:
        shutil.move(products.data_folder(products.APPLICATION) / products.LICENCES, products.APPLICATION)
    if sys.platform == "linux":
        # A second executable would repeat every Python module.
        (products.APPLICATION / "pdldr").symlink_to("pdldr-gui")
