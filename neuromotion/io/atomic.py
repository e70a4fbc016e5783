"""Writing files so that a reader finds the old one or the new one, never a part."""

import json
import math
import os
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any


def write_atomically(path: str | PathLike[str], *parts: bytes) -> None:
    """Write beside `path` under a hidden name, then rename."""
    write_stream_atomically(path, parts)


def write_stream_atomically(path: str | PathLike[str], parts: Iterable[bytes]) -> None:
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        with partial.open("wb") as stream:
            stream.writelines(parts)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_json(path: Path, content: Any) -> None:
    """Write strict JSON, in which a number that is not finite becomes null."""
    write_atomically(path, json.dumps(_finite(content), indent=2, ensure_ascii=False).encode(), b"\n")


def _finite(content: Any) -> Any:
    if isinstance(content, dict):
        return {key: _finite(value) for key, value in content.items()}
    if isinstance(content, list | tuple):
        return [_finite(value) for value in content]
    return None if isinstance(content, float) and not math.isfinite(content) else content
