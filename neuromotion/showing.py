"""The one way up the layers: an object that a notebook asks to show itself."""

from importlib import import_module
from types import ModuleType


def notebook() -> ModuleType:
    """`report.notebook`, which brings Matplotlib, and so waits until then."""
    return import_module("neuromotion.report.notebook")
