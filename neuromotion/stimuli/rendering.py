"""Painting moving layers into frames, with the truth about them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import torch
from torch import Tensor

from neuromotion.errors import require_count
from neuromotion.stimuli.shapes import Field

CONTOUR_HALF_WIDTH_PX = 1.0


@dataclass(frozen=True)
class Stimulus:
    """A display and its ground truth.

    Attributes:
        frames: (T, 1, H, W) luminance in 0..1.
        flow: (T-1, 2, H, W), the velocity of the frontmost layer; an outline moves with its object.
        masks: for each object, (T, H, W), true where it is visible.
        contours: for each object, (T, H, W), true within a pixel of its visible outline.
        velocities: each object's (u, v) in pixels per frame.
        parameters: the arguments that made the display.
    """

    frames: Tensor
    flow: Tensor
    masks: dict[str, Tensor]
    contours: dict[str, Tensor]
    velocities: dict[str, tuple[float, float]]
    parameters: dict[str, Any]


@dataclass(frozen=True)
class Layer:
    """A rigid object. `centre_px` is its offset from the frame's centre halfway through the clip."""

    name: str
    shape: Field
    paint: Field
    velocity_px: tuple[float, float] = (0.0, 0.0)
    centre_px: tuple[float, float] = (0.0, 0.0)
    opacity: float = 1.0


def render(
    background: Field, layers: Sequence[Layer], size_px: int, frames: int, parameters: Mapping[str, Any]
) -> Stimulus:
    """Paint `layers` from back to front over a still background."""
    require_count(2, size_px=size_px, frames=frames)
    y, x = np.mgrid[:size_px, :size_px] - (size_px - 1) / 2
    times = (np.arange(frames) - (frames - 1) / 2)[:, None, None]
    video = np.repeat(background(x, y)[None], frames, axis=0)
    flow = np.zeros((*video.shape, 2))
    masks: dict[str, np.ndarray] = {}
    contours: dict[str, np.ndarray] = {}
    for layer in layers:
        own_x = x - layer.centre_px[0] - layer.velocity_px[0] * times
        own_y = y - layer.centre_px[1] - layer.velocity_px[1] * times
        distance = layer.shape(own_x, own_y)
        coverage = layer.opacity * np.clip(0.5 - distance, 0, 1)
        video += coverage * (layer.paint(own_x, own_y) - video)
        flow[distance <= CONTOUR_HALF_WIDTH_PX] = layer.velocity_px
        if layer.opacity == 1:
            for name in masks:
                masks[name] &= distance > 0
                contours[name] &= distance > CONTOUR_HALF_WIDTH_PX
        masks[layer.name] = distance <= 0
        contours[layer.name] = np.abs(distance) <= CONTOUR_HALF_WIDTH_PX
    return Stimulus(
        frames=torch.from_numpy(video).float()[:, None],
        flow=torch.from_numpy(flow[:-1]).float().permute(0, 3, 1, 2).contiguous(),
        masks={name: torch.from_numpy(mask) for name, mask in masks.items()},
        contours={name: torch.from_numpy(mask) for name, mask in contours.items()},
        velocities={layer.name: layer.velocity_px for layer in layers},
        parameters=dict(parameters),
    )
