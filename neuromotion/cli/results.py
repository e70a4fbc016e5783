"""The result files of `neuromotion run`."""

import io
import json
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import asdict
from itertools import chain
from pathlib import Path
from typing import Self

import numpy as np
from PIL import Image
from torch import Tensor

from neuromotion.circuit import Percept
from neuromotion.io import write_disparity, write_flow
from neuromotion.io.atomic import write_atomically, write_stream_atomically

OBJECTS_FORMAT_VERSION = 1


def _write_labels(path: Path, labels: Tensor) -> None:
    """A 16-bit grey PNG."""
    buffer = io.BytesIO()
    Image.fromarray(labels.cpu().numpy().astype(np.uint16)).save(buffer, "PNG")
    write_atomically(path, buffer.getvalue())


_WRITERS: dict[str, tuple[str, Callable[[Path, Tensor], None]]] = {
    "flow": (".flo", write_flow),
    "disparity": (".pfm", write_disparity),
    "segments": (".png", _write_labels),
}


class ResultFiles:
    """Writes <field>/000000.<suffix> and on as they come, and objects.json on leaving the `with` block."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._written: Counter[str] = Counter()

    def __enter__(self) -> Self:
        # On disk, so that memory does not grow with the clip.
        self._objects = tempfile.TemporaryFile(dir=self._folder)
        return self

    def add(self, percept: Percept) -> None:
        for field, (suffix, write) in _WRITERS.items():
            for values in () if getattr(percept, field) is None else getattr(percept, field)[0]:
                write(self._folder / field / f"{self._written[field]:06d}{suffix}", values)
                self._written[field] += 1
        for objects in percept.objects[0] if percept.objects else ():
            entry = json.dumps({"frame": self._written["objects"], "objects": [asdict(x) for x in objects]})
            self._objects.write(f"{',' if self._written['objects'] else ''}\n{entry}".encode())
            self._written["objects"] += 1

    def __exit__(self, *_: object) -> None:
        with self._objects:
            if self._written["objects"]:
                self._objects.seek(0)
                opening = b'{"format_version": %d, "frames": [' % OBJECTS_FORMAT_VERSION
                write_stream_atomically(
                    self._folder / "objects.json", chain([opening], self._objects, [b"\n]}\n"])
                )
