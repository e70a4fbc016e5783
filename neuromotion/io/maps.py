"""What the files of flow, disparity and labels share. Their pixels are numbers, so they are read as stored."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import torch
from PIL import Image
from torch import Tensor

from neuromotion.errors import InputError

PNG_MAGIC = b"\x89PNG"
_OTHER_FORMATS = frozenset(
    {".flo", ".flo5", ".pfm", ".npy", ".npz", ".mat", ".pt", ".pth", ".pkl", ".h5", ".hdf5", ".safetensors"}
    | {".csv", ".txt", ".json", ".exr", ".tif", ".tiff", ".jpg", ".jpeg", ".bmp", ".gif", ".webp"}
    | {".pgm", ".ppm", ".pnm", ".pdf", ".svg", ".mp4", ".mkv", ".avi", ".mov", ".webm"}
)


def as_tensor(values: Tensor | np.ndarray, name: str) -> Tensor:
    """A tensor as it is, or a copy of an array of numbers."""
    if isinstance(values, Tensor):
        return values
    if not isinstance(values, np.ndarray) or values.dtype.kind not in "biuf":
        kind = values.dtype if isinstance(values, np.ndarray) else type(values).__name__
        raise InputError(f"{name} must be a tensor or a NumPy array of numbers, got {kind}.")
    return torch.from_numpy(values.astype(values.dtype.newbyteorder("="), order="C"))


def flow_shape_error(flow: Tensor, expected: str = "(2, H, W)") -> InputError:
    """The refusal of a flow field's shape, with the likely mend."""
    hint = ""
    if flow.ndim > 3 and flow.shape[-3] == 2:
        hint = f" Pick one field, as with flow[{', '.join('0' * (flow.ndim - 3))}]."
    elif flow.ndim >= 3 and flow.shape[-1] == 2:
        hint = " Put u and v before the rows, with torch.as_tensor(flow).movedim(-1, -3)."
    return InputError(f"Flow must be {expected}, got {tuple(flow.shape)}.{hint}")


def refuse_other_formats(path: Path, own_suffix: str) -> None:
    """A suffix that names no format, such as .tmp, may hold ours."""
    if path.suffix.lower() in _OTHER_FORMATS - {own_suffix}:
        raise InputError(f"Cannot write {path} as {path.suffix}. Name it {own_suffix}, or .png for KITTI's.")


@contextmanager
def opened_map(path: Path) -> Iterator[Image.Image]:
    """The image, without its orientation or transparency applied."""
    try:
        with Image.open(path) as image:
            image.load()
            yield image
    except FileNotFoundError:
        raise InputError(f"The image {path} does not exist.") from None
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError) as error:
        raise InputError(f"Cannot read the image {path} ({error}). Replace or remove it.") from None


def read_grey(path: Path) -> np.ndarray:
    """(H, W) whole numbers: the grey levels of a mask or a disparity map."""
    with opened_map(path) as image:
        if image.mode == "P":
            image.info.pop("transparency", None)
        return np.array(image if image.mode.startswith("I") else image.convert("L"))


def read_mask(path: Path) -> Tensor:
    """(H, W) grey levels in 0..1."""
    grey = read_grey(path)
    return torch.from_numpy(grey.astype(np.float32)) / (255 if grey.itemsize == 1 else 65535)


def encode_png(pixels: np.ndarray) -> bytes:
    """(H, W) or (H, W, 3), with 8 or 16 bits."""
    if pixels.ndim == 2 or pixels.itemsize == 1:
        buffer = io.BytesIO()
        Image.fromarray(pixels).save(buffer, "PNG")
        return buffer.getvalue()
    import av  # Pillow has no 16-bit colour

    encoder = av.CodecContext.create("png", "w")
    assert isinstance(encoder, av.VideoCodecContext)
    encoder.height, encoder.width, encoder.pix_fmt = len(pixels), pixels.shape[1], "rgb48be"
    frame = av.VideoFrame.from_ndarray(np.ascontiguousarray(pixels), "rgb48be")
    return b"".join(map(bytes, [*encoder.encode(frame), *encoder.encode(None)]))
