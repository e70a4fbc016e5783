"""Muon (Jordan et al. 2024) for a network's layers, and Adam for its other parameters."""

from collections.abc import Iterable
from typing import Any

import torch
from torch import Tensor

_WEIGHT_DECAY = 0.08
_NEWTON_SCHULZ = 3.4445, -4.7750, 2.0315


def _orthogonalised(matrix: Tensor) -> Tensor:
    """With all singular values near 1."""
    if len(matrix) > matrix.shape[1]:
        return _orthogonalised(matrix.T).T
    x, (a, b, c) = matrix / (matrix.norm() + 1e-12), _NEWTON_SCHULZ
    for _ in range(5):
        gram = x @ x.T
        x = a * x + (b * gram + c * gram @ gram) @ x
    return x


class MuonAdam(torch.optim.Adam):
    """Adam, but `layers` step along their orthogonalised momentum. PyTorch's own Muon takes no convolutions."""

    def __init__(self, layers: Iterable[Tensor], others: Iterable[Tensor], learning_rate: float) -> None:
        groups: list[dict[str, Any]] = [
            {"params": list(others), "weight_decay": 1e-3},
            {"params": list(layers)},
        ]
        super().__init__(groups, learning_rate, betas=(0.9, 0.99))

    def step(self, closure: Any = None) -> Any:
        with torch.enable_grad():
            loss = None if closure is None else closure()
        group = self.param_groups[1]
        with torch.no_grad():
            for layer in (x for x in group["params"] if x.grad is not None):
                if not (state := self.state[layer]):
                    # Adam loads no state without a step.
                    state.update(step=torch.zeros(()), momentum=torch.zeros_like(layer))
                momentum = state["momentum"].lerp_(layer.grad, 0.05)
                direction = _orthogonalised(layer.grad.lerp(momentum, 0.95).flatten(1))
                # So large that a learning rate means what it does to Adam.
                layer.mul_(1 - _WEIGHT_DECAY * group["lr"]).sub_(
                    direction.view_as(layer), alpha=0.2 * group["lr"] * max(direction.shape) ** 0.5
                )
                layer.grad = None
        super().step()
        return loss
