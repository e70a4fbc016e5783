"""Checking a video tensor, and turning its frames into luminance."""

import torch
from torch import Tensor

from neuromotion.errors import InputError
from neuromotion.frames import LUMA_WEIGHTS, RANGE_SLACK
from neuromotion.ops.dispatch import has_values


def check_video(video: Tensor, min_size_px: int) -> None:
    """Refuse anything but (B, T, 1 or 3, H, W), uint8 or float in 0..1."""
    if not isinstance(video, Tensor):
        raise InputError(
            f"The video must be a torch.Tensor, got {type(video).__name__}. "
            "neuromotion.read_video(...)[None] makes one of a file or an array."
        )
    if video.ndim != 5 or video.shape[2] not in (1, 3) or 0 in video.shape[:2]:
        shape = tuple(video.shape)
        raise InputError(f"The video must be (B, T, C, H, W), C = 1 or 3, got {shape}.{_mend_of_axes(shape)}")
    if min(video.shape[-2:]) < min_size_px:
        raise InputError(
            f"Frames of {video.shape[-1]}x{video.shape[-2]} are too small: "
            f"the minimum is {min_size_px}x{min_size_px} pixels."
        )
    if video.dtype == torch.uint8:
        return
    if not video.is_floating_point():
        raise InputError(f"The video must be uint8, or float in 0..1, got {video.dtype}.")
    if has_values(video):
        low, high = torch.stack(video.detach().aminmax()).tolist()
        if not abs(low) + abs(high) < float("inf"):
            raise InputError("The video holds NaN or infinite values. Replace them first.")
        if low < -RANGE_SLACK or high > 1 + RANGE_SLACK:
            raise InputError(
                f"A float video must lie in 0..1, got {low:.4g}..{high:.4g}. {_mend_of_range(low, high)}"
            )


def _mend_of_axes(shape: tuple[int, ...]) -> str:
    if len(shape) == 5 and shape[4] in (1, 3) and shape[2] not in (1, 3):
        return " Move the colours forward with video.movedim(-1, 2)."
    if len(shape) == 5 and shape[1] in (1, 3) and shape[2] not in (0, 1, 3):
        return " If it is (B, C, T, H, W), use video.transpose(1, 2)."
    if len(shape) == 4 and shape[1] in (1, 3):
        return " Add a batch axis with video[None]."
    if len(shape) == 4 and shape[3] in (1, 3):
        return " If it is (T, H, W, C), use video.movedim(-1, 1)[None]."
    hints = {
        3: " If it is (T, H, W), use video[None, :, None].",
        4: " If it is (B, T, H, W), use video[:, :, None].",
    }
    return hints.get(len(shape), "")


def _mend_of_range(low: float, high: float) -> str:
    if low < -RANGE_SLACK and max(-low, high) <= 1 + RANGE_SLACK:
        return "For values in -1..1, pass (video + 1) / 2."
    if low >= 0 and 2 < high <= 255:
        return "Divide 0..255 values by 255."
    return "Pass (video - black) / (white - black), with the values of black and white."


def luminance(frame: Tensor, like: Tensor) -> Tensor:
    """(B, 1, H, W) in 0..1 with the dtype and device of `like`, in memory of its own."""
    scale = 255 if frame.dtype == torch.uint8 else 1
    frame = frame.to(like.dtype).to(like.device) / scale
    if frame.shape[1] == 1:
        return frame
    red, green, blue = (weight * x for weight, x in zip(LUMA_WEIGHTS, frame.split(1, 1), strict=True))
    return red + green + blue
