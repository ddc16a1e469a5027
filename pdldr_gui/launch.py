"""The entry point of `pdldr-gui`, which loads the application as quickly as it can."""

import builtins
import gc
import importlib


def _stop_pyside_reading_sources() -> None:
    """PySide reads the source of every module that is imported after it, for `from __feature__`, which none uses."""
    importlib.import_module("PySide6")
    builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)


def main() -> int:
    """Run the command. Garbage is not collected while it loads; after that, the window and an export see to it."""
    gc.disable()
    _stop_pyside_reading_sources()
    from pdldr_gui import app

    return app.main()
