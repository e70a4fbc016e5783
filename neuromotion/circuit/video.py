"""Checking a video tensor, and turning its frames into luminance."""

import torch
from torch import Tensor

from neuromotion.errors import InputError
from neuromotion.frames import LUMA_WEIGHTS, RANGE_SLACK
from neuromotion.ops.dispatch import has_values


def check_video(video: Tensor, min_size_px: int) -> None:
    """Refuse anything but (B, T, 1 or 3, H, W), uint8 or float in 0..1."""
    if not isinstance(video, Tensor):
        raise InputError(f"The video must be a torch.Tensor, got {type(video).__name__}.")
    if video.ndim != 5 or video.shape[2] not in (1, 3) or 0 in video.shape[:2]:
        hint = " Add a batch axis with video[None]." if video.ndim == 4 else ""
        raise InputError(f"The video must be (B, T, C, H, W), C = 1 or 3, got {tuple(video.shape)}.{hint}")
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
                f"A float video must lie in 0..1, got {low:.4g}..{high:.4g}. Divide 0..255 values by 255."
            )


def luminance(frame: Tensor, like: Tensor) -> Tensor:
    """(B, 1, H, W) in 0..1 with the dtype and device of `like`, in memory of its own."""
    scale = 255 if frame.dtype == torch.uint8 else 1
    frame = frame.to(like.dtype).to(like.device) / scale
    if frame.shape[1] == 1:
        return frame
    red, green, blue = (weight * x for weight, x in zip(LUMA_WEIGHTS, frame.split(1, 1), strict=True))
    return red + green + blue
