"""Disparity files: PFM and KITTI's 16-bit PNG. Unknown values are NaN in memory."""

import re
from os import PathLike
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from neuromotion.errors import InputError
from neuromotion.io.atomic import write_atomically
from neuromotion.io.maps import PNG_MAGIC, as_tensor, encode_png, read_grey, refuse_other_formats

_HEADER = re.compile(rb"Pf\s+(\d{1,9})\s+(\d{1,9})\s+([-+]?)[\d.]+(?:[eE][-+]?\d+)?[ \r]*\n")
_KITTI_STEPS_PER_PX = 256


def read_disparity(path: str | PathLike[str]) -> Tensor:
    """(H, W) from a one-channel PFM of either byte order, or from a KITTI PNG."""
    path = Path(path)
    if not path.is_file():
        raise InputError(f"The disparity file {path} does not exist.")
    content = path.read_bytes()
    if content.startswith(PNG_MAGIC):
        return _read_kitti(path)
    if not (header := _HEADER.match(content)):
        raise InputError(
            f"{path} is not a one-channel PFM file: it does not start with 'Pf', a size and a scale."
        )
    width, height = int(header[1]), int(header[2])
    if min(width, height) < 1 or len(content) != header.end() + 4 * width * height:
        raise InputError(
            f"{path} is damaged: its header says {width}x{height}, but it has {len(content)} bytes."
        )
    rows = np.frombuffer(content, "<f4" if header[3] == b"-" else ">f4", offset=header.end()).reshape(
        height, width
    )
    return torch.from_numpy(rows[::-1].astype(np.float32, order="C")).nan_to_num(
        torch.nan, torch.nan, torch.nan
    )


def write_disparity(path: str | PathLike[str], disparity: Tensor | np.ndarray) -> None:
    """Write (H, W) as a little-endian PFM, or if `path` ends in .png as KITTI's, in steps of 1/256 pixel."""
    path, disparity = Path(path), as_tensor(disparity, "Disparity")
    if disparity.ndim != 2 or not disparity.numel():
        hint = f" Pick one map, as with disparity[{', '.join('0' * (disparity.ndim - 2))}]."
        raise InputError(
            f"Disparity must be (H, W), got {tuple(disparity.shape)}.{hint * (disparity.ndim > 2)}"
        )
    refuse_other_formats(path, ".pfm")
    rows = disparity.detach().float().masked_fill(disparity.isnan(), torch.inf).cpu().numpy()
    if path.suffix.lower() == ".png":
        write_atomically(path, _encode_kitti(rows))
    else:
        header = f"Pf\n{rows.shape[1]} {rows.shape[0]}\n-1.0\n".encode()
        write_atomically(path, header, rows[::-1].astype("<f4").tobytes())


def _encode_kitti(rows: np.ndarray) -> bytes:
    known = np.isfinite(rows)
    steps = np.round(_KITTI_STEPS_PER_PX * np.where(known, rows, 0))
    if steps.min() < 0 or steps.max() >= 2**16:
        raise InputError("A KITTI PNG holds disparities from 0 to below 256 pixels only. Write a .pfm file.")
    return encode_png(np.maximum(steps, known).astype(np.uint16))  # 0 means unknown


def _read_kitti(path: Path) -> Tensor:
    steps = read_grey(path)
    if steps.itemsize == 1:
        raise InputError(
            f"{path} is not a KITTI disparity file, which is a 16-bit grey PNG. "
            "Middlebury's 8-bit maps have a scale for each set; neuromotion.data reads them."
        )
    return torch.from_numpy(np.where(steps, steps / _KITTI_STEPS_PER_PX, np.nan).astype(np.float32))
