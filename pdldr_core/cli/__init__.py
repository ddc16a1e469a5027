"""The `pdldr` command."""

from pdldr_core.cli.commands import main

__all__ = ["main"]
