"""Where settings, logs and recovery files go: each system's usual folders."""

import os
from pathlib import Path
from typing import Literal

import platformdirs
from PySide6.QtCore import QByteArray, QSettings

_MOST_RECENT = 8


def folder(kind: Literal["settings", "logs", "recovery"]) -> Path:
    """PDLDR_HOME puts all three in one place, for a portable copy or a test."""
    if home := os.environ.get("PDLDR_HOME"):
        return Path(home) / kind
    usual = platformdirs.PlatformDirs("PDLDR", appauthor=False)
    return {
        "settings": usual.user_config_path,
        "logs": usual.user_log_path,
        "recovery": usual.user_data_path / "recovery",
    }[kind]


class Settings:
    """The user's preferences, in an INI file. Each change is written at once, and a damaged value reads as unset."""

    def __init__(self) -> None:
        self._store = QSettings(str(folder("settings") / "settings.ini"), QSettings.Format.IniFormat)

    def text(self, key: str, default: str = "") -> str:
        """The stored text, or `default` if there is none."""
        value = self._store.value(key)
        return value if isinstance(value, str) else default

    def flag(self, key: str, default: bool) -> bool:
        """The stored yes or no, or `default` if there is none."""
        return self.text(key, str(default)) == "True"

    def set(self, key: str, value: str | bool) -> None:
        """Store a value for `text` or `flag` to read."""
        self._store.setValue(key, str(value))
        self._store.sync()

    def layout(self, name: str) -> QByteArray:
        """The saved geometry of a window or a splitter; empty if there is none."""
        value = self._store.value(f"layout/{name}")
        return value if isinstance(value, QByteArray) else QByteArray()

    def store_layout(self, name: str, state: QByteArray) -> None:
        """Keep what Qt's `saveGeometry` or `saveState` returned."""
        self._store.setValue(f"layout/{name}", state)
        self._store.sync()

    @property
    def recent(self) -> list[Path]:
        """The files last opened or saved, the newest first. They may be gone by now."""
        return [Path(line) for line in self.text("recent").split("\n") if line]

    def add_recent(self, path: Path) -> None:
        """Put the file first among the recent ones, dropping the oldest if the list is full."""
        paths = dict.fromkeys([path.absolute(), *self.recent])
        self.set("recent", "\n".join(map(str, list(paths)[:_MOST_RECENT])))
