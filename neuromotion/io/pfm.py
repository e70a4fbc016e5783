"""Disparity as PFM. Unknown values are infinite in a file and NaN in memory."""

import re
from os import PathLike
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from neuromotion.errors import InputError
from neuromotion.io.atomic import write_atomically

_HEADER = re.compile(rb"Pf\s+(\d{1,9})\s+(\d{1,9})\s+([-+]?)[\d.]+(?:[eE][-+]?\d+)?[ \r]*\n")


def read_disparity(path: str | PathLike[str]) -> Tensor:
    """(H, W) from a one-channel PFM of either byte order."""
    path = Path(path)
    if not path.is_file():
        raise InputError(f"The disparity file {path} does not exist.")
    content = path.read_bytes()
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


def write_disparity(path: str | PathLike[str], disparity: Tensor) -> None:
    """Write (H, W) as a little-endian PFM."""
    if disparity.ndim != 2:
        raise InputError(f"Disparity must be (H, W), got {tuple(disparity.shape)}.")
    rows = disparity.detach().float().masked_fill(disparity.isnan(), torch.inf).flip(0).cpu().numpy()
    write_atomically(
        path, f"Pf\n{rows.shape[1]} {rows.shape[0]}\n-1.0\n".encode(), rows.astype("<f4").tobytes()
    )
