"""Fitting a model's constants to true flow."""

import torch
from torch import Tensor

from neuromotion.circuit import Model
from neuromotion.circuit.motion_range import at_any_speed
from neuromotion.errors import InputError, require_count
from neuromotion.training.base import Training


class FlowFitting(Training):
    """Minimises the end-point error on each clip's last pair.

    Args:
        backprop_steps: gradients pass through this many of the last iterations; all before run without.
    """

    def __init__(self, model: Model, learning_rate: float, backprop_steps: int = 2) -> None:
        super().__init__(model, learning_rate)
        require_count(backprop_steps=backprop_steps)
        if not model.gives("flow") or not len(model.constants):
            raise InputError(
                "Fitting needs a model that gives flow, and constants under its key 'trainable'."
            )
        model.constants.requires_grad_(True)
        model.circuit.backprop_steps = backprop_steps

    @at_any_speed()
    def measure(self, batch: tuple[Tensor, Tensor]) -> dict[str, Tensor]:
        video, truth = batch
        state = None
        if video.shape[1] > 2:
            with torch.no_grad():
                state, video = self.model(video[:, :-1]).state, video[:, -1:]
        flow = self.model(video, state=state).flow[:, -1]
        known = truth.isfinite().all(1)
        # The small term keeps the gradient finite where the flow is exact.
        errors = ((flow - truth.nan_to_num()).square().sum(1) + 1e-6).sqrt()
        if self.training and not errors.requires_grad:
            raise InputError("The flow has no gradient for these constants. Is the model differentiable?")
        return {"loss": (errors * known).sum() / known.sum().clamp(min=1)}
