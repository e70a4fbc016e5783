"""Paths as users type them, and where the shipped configs are."""

import os
from os import PathLike
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel holds the configs inside the package, a checkout beside it.
CONFIG_DIR = _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"


def config_names(group: str) -> list[str]:
    """The shipped options of a Hydra group, such as "model" or "stimulus"."""
    return sorted(path.stem for path in (CONFIG_DIR / group).glob("*.yaml"))


def user_path(name: str | PathLike[str]) -> Path:
    """With a leading ~ expanded, unless a file or folder really has that name."""
    first = Path(name).parts[:1]
    return Path(name) if first and os.path.lexists(first[0]) else Path(os.path.expanduser(name))  # noqa: PTH111
