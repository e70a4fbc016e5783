"""Sizes in degrees of visual angle, and times in seconds."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from neuromotion.errors import require_positive

Display = TypeVar("Display")


@dataclass(frozen=True)
class Screen:
    """A monitor at its viewing distance.

    Example:
        >>> from neuromotion.stimuli import grating
        >>> Screen(32, 60).show(grating, size_deg=2, speed_deg_per_s=3.75, duration_s=0.1).frames.shape
        torch.Size([6, 1, 64, 64])
    """

    pixels_per_deg: float = 20
    frames_per_s: float = 30

    def __post_init__(self) -> None:
        require_positive(pixels_per_deg=self.pixels_per_deg, frames_per_s=self.frames_per_s)

    def show(self, display: Callable[..., Display], **parameters: Any) -> Display:
        """Make `display` from `x_deg` for any `x_px`, `x_s` for any `x_frames`, `speed_deg_per_s` and `duration_s`."""
        known = inspect.signature(display).parameters
        converted = {}
        for name, value in parameters.items():
            in_pixels = name.removesuffix("_deg") + "_px"
            if name == "duration_s":
                converted["frames"] = round(value * self.frames_per_s)
            elif name == "speed_deg_per_s":
                converted["speed_px"] = value * self.pixels_per_deg / self.frames_per_s
            elif name.endswith("_s") and (in_frames := name.removesuffix("_s") + "_frames") in known:
                converted[in_frames] = round(value * self.frames_per_s)
            elif name.endswith("_deg") and name not in known and in_pixels in known:
                size = value * self.pixels_per_deg
                converted[in_pixels] = round(size) if known[in_pixels].annotation is int else size
            else:
                converted[name] = value
        return display(**converted)
