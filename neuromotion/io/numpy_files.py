"""NumPy's .npy and .npz files, read in slices."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import cache, partial
from math import prod
from pathlib import Path
from typing import IO

import numpy as np

from neuromotion.errors import InputError
from neuromotion.io.sources import Options, Source, damage_named
from neuromotion.io.stacks import COLOUR_CHANNELS, Slicer, Stack, chosen_variable, open_frames, open_stack


def open_npy(path: Path, options: Options) -> Source:
    def mapped() -> np.ndarray:
        with damage_named(path, f"{path} as an array of numbers"):
            return np.lib.format.open_memmap(path, "r")

    array = mapped()
    # Mapped anew for each slice, since a map keeps all that was read through it in memory.
    stack = Stack(array.shape, array.dtype, lambda: nullcontext(lambda index: np.array(mapped()[index])))
    return open_stack(stack, str(path), options)


def open_npz(path: Path, options: Options) -> Source:
    stacks = {}
    with _archive(path) as archive:
        for member in archive.namelist():
            if member.endswith(".npy"):
                with archive.open(member) as file:
                    shape, _, dtype = _header(file)
                stacks[member.removesuffix(".npy")] = Stack(shape, dtype, partial(_slicer, path, member))
    stacks = {name: stack for name, stack in stacks.items() if stack.dtype.kind in "buif"}
    if options.variable is None and _are_frames(stacks):
        return open_frames([stack.read for stack in stacks.values()], str(path), options)
    names = [name for name, stack in stacks.items() if len(stack.shape) >= 3]
    if not names:
        raise InputError(f"{path} has no array of numbers with 3 or more axes. Save the frames as one array.")
    return open_stack(stacks[chosen_variable(names, path, options.variable)], str(path), options)


def _are_frames(stacks: dict[str, Stack]) -> bool:
    """As `np.savez(path, *frames)` saves them."""
    shapes = {stack.shape for stack in stacks.values()}
    if len(stacks) < 2 or len(shapes) > 1 or list(stacks) != [f"arr_{i}" for i in range(len(stacks))]:
        return False
    (shape,) = shapes
    return len(shape) == 2 or (len(shape) == 3 and shape[2] in COLOUR_CHANNELS)


@contextmanager
def _archive(path: Path) -> Iterator[zipfile.ZipFile]:
    with damage_named(path, f"{path} as a .npz archive"), zipfile.ZipFile(path) as archive:
        yield archive


def _header(file: IO[bytes]) -> tuple[tuple[int, ...], bool, np.dtype]:
    if np.lib.format.read_magic(file) == (1, 0):
        return np.lib.format.read_array_header_1_0(file)
    return np.lib.format.read_array_header_2_0(file)


@contextmanager
def _slicer(path: Path, member: str) -> Iterator[Slicer]:
    """Only the axis that varies slowest in the file can be read bit by bit."""
    with _archive(path) as archive, archive.open(member) as file:
        shape, fortran, dtype = _header(file)
        shape, start = shape[::-1] if fortran else shape, file.tell()
        row_bytes = prod(shape[1:]) * dtype.itemsize

        def rows(first: int, stop: int) -> np.ndarray:
            with damage_named(path, f"{path} as a .npz archive"):
                file.seek(start + first * row_bytes)
                content = file.read((stop - first) * row_bytes)
                return np.frombuffer(content, dtype).reshape(stop - first, *shape[1:])

        whole = cache(partial(rows, 0, shape[0]))

        def read(index: tuple[slice, ...]) -> np.ndarray:
            index = index[::-1] if fortran else index
            array = whole()[index] if index[0] == slice(None) else rows(*index[0].indices(shape[0])[:2])
            return array.T if fortran else array

        yield read
