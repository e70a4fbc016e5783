"""MATLAB's files: arrays, and cells and structs of frames, up to version 7.3."""

import re
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from neuromotion.errors import InputError
from neuromotion.io.sources import Options, Source, damage_named
from neuromotion.io.stacks import COLOUR_CHANNELS, Slicer, Stack, chosen_variable, open_frames, open_stack

_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_HEADER_BYTES = 512
_FEWEST_ROWS = 5  # smaller matrices are parameters

Node = Stack | dict[str, Any] | list[Any] | None
"""An array of numbers, a struct, a cell or struct array, or anything else."""


@dataclass(frozen=True)
class _Frames:
    images: Sequence[Stack]
    colormaps: Sequence[Node]


def open_mat(path: Path, options: Options) -> Source:
    with _damage_named(path):
        with path.open("rb") as file:
            head = file.read(_HEADER_BYTES + len(_HDF5_SIGNATURE))
        hdf5 = head.startswith(_HDF5_SIGNATURE) or head.endswith(_HDF5_SIGNATURE)
        variables = _hdf5_variables(path) if hdf5 else _classic_variables(path)
        clips = dict(clip for name, node in variables.items() for clip in _clips(name, node))
    if not clips:
        raise InputError(
            f"{path} has no array of 3 or more axes, and no cell or struct array of frames, among its variables "
            f"({', '.join(variables)})."
        )
    name = _chosen(clips, path, options)
    clip = clips[name]
    if isinstance(clip, _Frames):
        reads = [partial(_coloured, *pair, path) for pair in zip(clip.images, clip.colormaps, strict=True)]
        return open_frames(reads, str(path), replace(options, axes=None))
    if not hdf5 and name in variables and options.value_range is None:
        clip = _whole_numbers_as_stored(clip, name, path, options)
    return open_stack(clip, str(path), options)


def _damage_named(path: Path) -> AbstractContextManager[None]:
    return damage_named(path, f"{path} as a MATLAB file")


def _chosen(clips: dict[str, Stack | _Frames], path: Path, options: Options) -> str:
    if options.variable is not None:
        dotted = re.sub(r"[({](\d+)[)}]", r".\1", str(options.variable))
        return chosen_variable(list(clips), path, dotted)
    plain = [name for name, clip in clips.items() if isinstance(clip, Stack) and "." not in name]
    if len(plain) == 1 and len(clips) > 1:
        other = next(name for name in clips if name != plain[0])
        options.warn_once(
            "variable",
            f"{path} has {len(clips)} clips, and '{plain[0]}' is read. "
            f"Say which you mean, as in variable={plain[0]} or variable={other}.",
        )
        return plain[0]
    return chosen_variable(list(clips), path, None)


def _clips(name: str, node: Node) -> Iterator[tuple[str, Stack | _Frames]]:
    """All that could be a clip. Names go on with a dot and a field, or an element's number from 1."""
    if isinstance(node, Stack) and len(node.shape) >= 3:
        yield name, node
    elif isinstance(node, dict):
        for field, child in node.items():
            yield from _clips(f"{name}.{field}", child)
    elif isinstance(node, list) and _are_frames(node):
        yield name, _Frames(node, [None] * len(node))
    elif isinstance(node, list):
        structs = bool(node) and all(isinstance(item, dict) for item in node)
        fields = [f for f in node[0] if _are_frames([item.get(f) for item in node])] if structs else []
        for field in fields:
            colormaps = [item.get("colormap") if field == "cdata" else None for item in node]
            yield f"{name}.{field}", _Frames([item[field] for item in node], colormaps)
        for number, item in enumerate(node, 1):
            rest = {key: child for key, child in item.items() if key not in fields} if structs else item
            yield from _clips(f"{name}.{number}", rest)


def _are_frames(nodes: Sequence[Node]) -> bool:
    return len(nodes) > 1 and all(
        isinstance(node, Stack)
        and (len(node.shape) == 2 or (len(node.shape) == 3 and node.shape[2] in COLOUR_CHANNELS))
        and min(node.shape[:2]) >= _FEWEST_ROWS
        for node in nodes
    )


def _coloured(image: Stack, colormap: Node, path: Path) -> np.ndarray:
    """An indexed image counts from 1 if it is of floats, and else from 0."""
    values = image.read()
    if not isinstance(colormap, Stack) or colormap.shape[1:] != (3,) or values.ndim != 2:
        return values
    with _damage_named(path):
        return colormap.read().take(values.astype(np.intp) - (values.dtype.kind == "f"), 0, mode="clip")


def _elements(nodes: Sequence[Node], shape: Sequence[int]) -> list[Any]:
    """A vector's elements, or a matrix's rows, from elements in row-major order."""
    if len(nodes) == max(shape, default=1) or not nodes:
        return list(nodes)
    width = len(nodes) // shape[0]
    return [list(nodes[start : start + width]) for start in range(0, len(nodes), width)]


def _classic_variables(path: Path) -> dict[str, Node]:
    from scipy.io import loadmat

    # A value's class is not the type that stores it: logicals, and doubles that fit, are stored as bytes.
    content = loadmat(str(path), mat_dtype=True)
    return {name: _classic_node(value) for name, value in content.items() if not name.startswith("__")}


def _classic_node(value: object) -> Node:
    if not isinstance(value, np.ndarray) or not value.size:
        return None
    if fields := value.dtype.names:
        structs = [{field: _classic_node(item[field]) for field in fields} for item in value.flat]
        return structs[0] if value.size == 1 else _elements(structs, value.shape)
    if value.dtype.kind == "O":
        return _elements([_classic_node(item) for item in value.flat], value.shape)
    return Stack.of(value) if value.dtype.kind in "buif" else None


def _whole_numbers_as_stored(stack: Stack, name: str, path: Path, options: Options) -> Stack:
    """Doubles above 1 that MATLAB could store in 8 or 16 bits most likely span that range."""
    from scipy.io import loadmat

    if stack.dtype.kind != "f" or not stack.read().max() >= 2:
        return stack
    stored = loadmat(str(path), variable_names=[name])[name]
    if stored.dtype.kind != "u" or stored.itemsize > 2:
        return stack
    white = np.iinfo(stored.dtype).max
    options.warn_once(
        "range",
        f"{path} holds doubles up to {stored.max()}, which have no white of their own; {white} is taken. "
        f"Name black and white, as in value_range=[0,{white}].",
    )
    return Stack.of(stored)


def _hdf5_variables(path: Path) -> dict[str, Node]:
    import h5py

    with h5py.File(path, "r") as file:
        return {name: _hdf5_node(file[name], file, path) for name in file if not name.startswith("#")}


def _hdf5_node(item: Any, file: Any, path: Path) -> Node:
    """HDF5 lists the axes in reverse, and holds the elements of cells and struct arrays by reference."""
    import h5py

    kind = item.attrs.get("MATLAB_class", b"")
    kind = kind.decode() if isinstance(kind, bytes) else kind
    if item.attrs.get("MATLAB_empty") or "MATLAB_sparse" in item.attrs or kind == "char":
        return None
    if isinstance(item, h5py.Group):
        columns = {
            field: child
            for field, child in item.items()
            if getattr(child, "dtype", None) == h5py.ref_dtype and "MATLAB_class" not in child.attrs
        }
        if not columns:
            return {field: _hdf5_node(child, file, path) for field, child in item.items()}
        values = [[_hdf5_node(file[ref], file, path) for ref in x[()].T.flat] for x in columns.values()]
        structs = [dict(zip(columns, row, strict=True)) for row in zip(*values, strict=True)]
        return _elements(structs, next(iter(columns.values())).shape[::-1])
    if item.dtype == h5py.ref_dtype:
        return _elements([_hdf5_node(file[ref], file, path) for ref in item[()].T.flat], item.shape[::-1])
    if item.dtype.kind not in "buif":
        return None
    dtype = np.dtype(bool) if kind == "logical" else item.dtype
    return Stack(item.shape[::-1], dtype, partial(_hdf5_slicer, path, item.ref, dtype))


@contextmanager
def _hdf5_slicer(path: Path, reference: object, dtype: np.dtype) -> Iterator[Slicer]:
    import h5py

    def read(index: tuple[slice, ...]) -> np.ndarray:
        with _damage_named(path):
            return file[reference][index[::-1]].T.astype(dtype, copy=False)

    with _damage_named(path), h5py.File(path, "r") as file:
        yield read
