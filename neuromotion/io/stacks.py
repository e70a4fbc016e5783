"""Clips that stimulus code saves as one array, in .npy or .mat files."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from neuromotion.circuit.video import RANGE_SLACK
from neuromotion.errors import InputError, unknown_name

STACK_SUFFIXES = (".npy", ".mat")
_COLOUR_CHANNELS = (1, 3, 4)
_FEWEST_ROWS = 16


def open_stack(path: Path, axes: str | None, variable: str | None) -> np.ndarray:
    """(T, H, W) or (T, H, W, 3), without reading a .npy file's values yet."""
    array = _read_mat(path, variable) if path.suffix.lower() == ".mat" else _read_npy(path)
    if array.dtype.kind not in "buif" or array.ndim not in (3, 4) or not array.size:
        raise InputError(
            f"{path} must hold numbers with 3 or 4 axes, but has {array.dtype} of shape {array.shape}."
        )
    order = str(axes or _evident_axes(path, array.shape)).upper()
    target = "THWC"[: array.ndim]
    if sorted(order) != sorted(target):
        raise InputError(
            f"axes must be the letters {target} in the order of the shape {array.shape}, got {axes!r}."
        )
    array = array.transpose([order.index(axis) for axis in target])
    if array.ndim == 3:
        return array
    if array.shape[3] not in _COLOUR_CHANNELS:
        raise InputError(
            f"With axes={order}, {path} has {array.shape[3]} colour channels; it needs 1, 3 or 4."
        )
    return array[..., 0] if array.shape[3] == 1 else array[..., :3]


def stack_frames(stack: np.ndarray, path: Path, value_range: Sequence[float] | None) -> Iterator[np.ndarray]:
    """Its frames, once it is certain that all of them have a known black and white."""
    if value_range is None and stack.dtype not in (np.uint8, np.uint16, bool):
        low, high = float(stack.min()), float(stack.max())
        if not (low >= -RANGE_SLACK / 25 and high <= 1 + RANGE_SLACK / 25):
            raise InputError(
                f"{path} holds values from {low:.4g} to {high:.4g}, so its black and white are unknown. "
                "Name them, as in value_range=[0,255] or value_range=[-1,1]; NaN is not allowed."
            )
    return iter(stack)


def _evident_axes(path: Path, shape: tuple[int, ...]) -> str:
    """The one usual order that fits; a frame is not tiny, and its sides are alike."""
    usual = ("THW", "HWT") if len(shape) == 3 else ("THWC", "TCHW", "HWCT", "HWTC")
    fitting = []
    for order in usual:
        sizes = dict(zip(order, shape, strict=True))
        if sizes.get("C", 1) in _COLOUR_CHANNELS and min(sizes["H"], sizes["W"]) >= _FEWEST_ROWS:
            fitting.append((order, sizes["H"] == sizes["W"]))
    if len(fitting) > 1 and shape.count(max(shape)) == 2:
        fitting = [entry for entry in fitting if entry[1]]
    if len(fitting) != 1:
        raise InputError(
            f"The order of the axes of {path}, of shape {shape}, is unclear. "
            f"Name it, as in axes={usual[0]} or axes={usual[1]} (time, height, width, colour)."
        )
    return fitting[0][0]


def _read_npy(path: Path) -> np.ndarray:
    try:
        return np.lib.format.open_memmap(path, "r")
    # The header's parser raises many kinds of error on damaged bytes.
    except Exception as error:
        raise InputError(f"Cannot read {path} as an array of numbers ({error}).") from None


def _read_mat(path: Path, variable: str | None) -> np.ndarray:
    from scipy.io import loadmat

    try:
        content = loadmat(str(path))
    except NotImplementedError:
        raise InputError(f"{path} is a MATLAB 7.3 file. Save it with the option '-v7'.") from None
    except Exception as error:
        raise InputError(f"Cannot read {path} as a MATLAB file ({error}).") from None
    stacks = {name: x for name, x in content.items() if isinstance(x, np.ndarray) and x.ndim >= 3}
    if variable is not None and variable not in stacks:
        raise unknown_name(f"variable of 3 or more axes in {path}:", variable, stacks)
    if variable is None and len(stacks) != 1:
        raise InputError(
            f"{path} has {len(stacks)} variables of 3 or more axes {list(stacks)}. Name one with variable=..."
        )
    return stacks[variable or next(iter(stacks))]
