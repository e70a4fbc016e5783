"""Flow files: Middlebury's .flo and KITTI's 16-bit PNG. Unknown vectors are NaN in memory."""

import struct
from os import PathLike
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from neuromotion.errors import InputError
from neuromotion.io.atomic import write_atomically
from neuromotion.io.images import read_pixels

_HEADER = struct.Struct("<4sii")
_MAGIC = b"PIEH"
_UNKNOWN_ABOVE = 1e9


def read_flow(path: str | PathLike[str]) -> Tensor:
    """(2, H, W) from a .flo file or a KITTI PNG, with NaN where the flow is unknown."""
    path = Path(path)
    if not path.is_file():
        raise InputError(f"The flow file {path} does not exist.")
    vectors = _read_kitti(path) if path.suffix.lower() == ".png" else _read_flo(path)
    return torch.from_numpy(vectors).permute(2, 0, 1).contiguous()


def write_flow(path: str | PathLike[str], flow: Tensor) -> None:
    """Write (2, H, W) as a .flo file."""
    if flow.ndim != 3 or len(flow) != 2:
        raise InputError(f"Flow must be (2, H, W), got {tuple(flow.shape)}.")
    vectors = flow.detach().float().nan_to_num(10 * _UNKNOWN_ABOVE).permute(1, 2, 0).cpu().numpy()
    write_atomically(
        path, _HEADER.pack(_MAGIC, flow.shape[2], flow.shape[1]), vectors.astype("<f4").tobytes()
    )


def _read_flo(path: Path) -> np.ndarray:
    content = path.read_bytes()
    if len(content) < _HEADER.size or not content.startswith(_MAGIC):
        raise InputError(f"{path} is not a .flo file: it does not start with 'PIEH' and a size.")
    _, width, height = _HEADER.unpack_from(content)
    if min(width, height) < 1 or len(content) != _HEADER.size + 8 * width * height:
        raise InputError(
            f"{path} is damaged: its header says {width}x{height}, but it has {len(content)} bytes."
        )
    vectors = np.frombuffer(content, "<f4", offset=_HEADER.size).reshape(height, width, 2).astype(np.float32)
    vectors[~(np.abs(vectors) <= _UNKNOWN_ABOVE).all(2)] = np.nan
    return vectors


def _read_kitti(path: Path) -> np.ndarray:
    pixels = read_pixels(path)
    if pixels.ndim != 3 or pixels.dtype.itemsize != 2:
        raise InputError(f"{path} is not a KITTI flow file, which is a 16-bit RGB PNG.")
    vectors = (pixels[..., :2].astype(np.float32) - 2**15) / 64
    vectors[pixels[..., 2] == 0] = np.nan
    return vectors
