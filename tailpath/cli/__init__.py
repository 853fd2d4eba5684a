"""The `tailpath` command."""

from tailpath.cli.commands import main

__all__ = ["main"]
