"""Showing a model a display, and keeping what it saw."""

from collections.abc import Sequence

import torch
from torch import Tensor

from neuromotion.circuit import Model
from neuromotion.stimuli import Stimulus


def watch(model: Model, frames: Tensor) -> tuple[Tensor, Tensor]:
    """The flow (2, H, W) and confidence (H, W) of the last pair of `frames` (T, 1, H, W)."""
    percept = model(frames[None])
    assert percept.flow is not None and percept.confidence is not None
    return percept.flow[0, -1], percept.confidence[0, -1]


def watch_iterations(model: Model, frames: Tensor) -> tuple[Tensor, Tensor]:
    """As `watch`, after every iteration: (steps, 2, H, W) and (steps, H, W)."""
    readout = model.readout("flow")
    seen: list[dict[str, Tensor]] = []
    model(frames[None], observe=lambda areas: seen.append(readout(areas[readout.area], frames.shape[-2:])))
    return torch.cat([step["flow"] for step in seen]), torch.cat([step["confidence"] for step in seen])


def final_activity(model: Model, displays: Sequence[Stimulus], area: str) -> Tensor:
    """(displays, N, h, w) after the last iteration."""
    results = []
    for display in displays:
        latest: dict[str, Tensor] = {}
        right = display.right[None] if display.right is not None and model.circuit.is_binocular else None
        model(display.frames[None], right, observe=latest.update)
        results.append(latest[area])
    return torch.cat(results)
