"""What PyInstaller must be told to take, and to leave."""

import re
from collections.abc import Iterable
from pathlib import Path

EXCLUDED_MODULES = [
    *("PySide6.QtNetwork", "PySide6.QtOpenGL", "PySide6.QtOpenGLWidgets", "PySide6.QtTest", "PySide6.QtUiTools"),
    *("pyqtgraph.examples", "pyqtgraph.opengl"),
    *("_curses", "_hashlib", "_ssl", "pydoc_data", "readline", "sqlite3", "ssl", "tkinter"),
    *("PyInstaller", "pip", "pkg_resources", "setuptools"),
]
# pyqtgraph's own logo.
UNUSED_DATA = Path("pyqtgraph/icons/peegee")


def module_names(sources: Iterable[Path], site: Path) -> list[str]:
    return sorted(".".join(file.relative_to(site).with_suffix("").parts).removesuffix(".__init__") for file in sources)


def lazy_scipy_modules(sources: Iterable[Path]) -> list[str]:
    """Those reached as `scipy.name`, with no import statement for PyInstaller to see."""
    used = (re.findall(r"\bscipy\.[a-z]\w*(?=\.\w)", source.read_text(encoding="utf-8")) for source in sources)
    return sorted({name for names in used for name in names})
