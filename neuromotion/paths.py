"""Paths as users type them."""

import os
from os import PathLike
from pathlib import Path


def user_path(name: str | PathLike[str]) -> Path:
    """With a leading ~ expanded, unless a file or folder really has that name."""
    first = Path(name).parts[:1]
    return Path(name) if first and os.path.lexists(first[0]) else Path(os.path.expanduser(name))  # noqa: PTH111
