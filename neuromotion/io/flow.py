"""Flow files: Middlebury's .flo and KITTI's 16-bit PNG. Unknown vectors are NaN in memory."""

import struct
from os import PathLike
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from neuromotion.errors import InputError
from neuromotion.io.atomic import write_atomically
from neuromotion.io.maps import PNG_MAGIC, as_tensor, encode_png, flow_shape_error, refuse_other_formats

_HEADER = struct.Struct("<4sii")
_MAGIC = b"PIEH"
UNKNOWN_ABOVE = 1e9
_KITTI_STEPS_PER_PX = 64


def read_flow(path: str | PathLike[str]) -> Tensor:
    """(2, H, W) from a .flo file or a KITTI PNG, with NaN where the flow is unknown."""
    path = Path(path)
    if not path.is_file():
        raise InputError(f"The flow file {path} does not exist.")
    content = path.read_bytes()
    vectors = (_read_kitti if content.startswith(PNG_MAGIC) else _read_flo)(path, content)
    return torch.from_numpy(vectors).permute(2, 0, 1).contiguous()


def write_flow(path: str | PathLike[str], flow: Tensor | np.ndarray) -> None:
    """Write (2, H, W) as a .flo file, or if `path` ends in .png as KITTI's, in steps of 1/64 pixel."""
    path, flow = Path(path), as_tensor(flow, "Flow")
    if flow.ndim != 3 or len(flow) != 2 or not flow.numel():
        raise flow_shape_error(flow)
    refuse_other_formats(path, ".flo")
    vectors = flow.detach().float().nan_to_num(10 * UNKNOWN_ABOVE).permute(1, 2, 0).cpu().numpy()
    if path.suffix.lower() == ".png":
        write_atomically(path, _encode_kitti(vectors))
    else:
        header = _HEADER.pack(_MAGIC, flow.shape[2], flow.shape[1])
        write_atomically(path, header, vectors.astype("<f4").tobytes())


def _encode_kitti(vectors: np.ndarray) -> bytes:
    known = (np.abs(vectors) <= UNKNOWN_ABOVE).all(2, keepdims=True)
    steps = np.round(_KITTI_STEPS_PER_PX * np.where(known, vectors, 0)) + 2**15
    if steps.min() < 0 or steps.max() >= 2**16:
        raise InputError("A KITTI PNG holds flow within 512 pixels, and this is faster. Write a .flo file.")
    return encode_png(np.dstack([steps * known, known]).astype(np.uint16))


def _read_flo(path: Path, content: bytes) -> np.ndarray:
    if len(content) < _HEADER.size or not content.startswith(_MAGIC):
        raise InputError(f"{path} is not a .flo file: it does not start with 'PIEH' and a size.")
    _, width, height = _HEADER.unpack_from(content)
    if min(width, height) < 1 or len(content) != _HEADER.size + 8 * width * height:
        raise InputError(
            f"{path} is damaged: its header says {width}x{height}, but it has {len(content)} bytes."
        )
    vectors = np.frombuffer(content, "<f4", offset=_HEADER.size).reshape(height, width, 2).astype(np.float32)
    vectors[~(np.abs(vectors) <= UNKNOWN_ABOVE).all(2)] = np.nan
    return vectors


def _read_kitti(path: Path, content: bytes) -> np.ndarray:
    import av  # Pillow has no 16-bit colour

    decoder = av.CodecContext.create("png", "r")
    assert isinstance(decoder, av.VideoCodecContext)
    try:
        frame = [*decoder.decode(av.Packet(content)), *decoder.decode(None)][0]
    except (av.FFmpegError, IndexError):
        raise InputError(f"{path} is damaged: it cannot be read as a PNG.") from None
    if frame.format.name not in ("rgb48be", "rgba64be"):
        raise InputError(f"{path} is not a KITTI flow file, which is a 16-bit RGB PNG.")
    pixels = frame.to_ndarray()
    vectors = (pixels[..., :2].astype(np.float32) - 2**15) / _KITTI_STEPS_PER_PX
    vectors[pixels[..., 2] == 0] = np.nan
    return vectors
