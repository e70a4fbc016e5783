"""The `neuromotion` command."""

from neuromotion.cli.main import main

__all__ = ["main"]
