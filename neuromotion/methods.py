"""Flow methods that are not models of ours: a user's function, or torchvision's RAFT."""

from collections.abc import Callable
from os import PathLike
from urllib.error import URLError

import numpy as np
import torch
import torch.nn.functional as F
from torch import Tensor, nn

from neuromotion.circuit import Percept
from neuromotion.errors import InputError
from neuromotion.zoo.targets import import_named
from neuromotion.zoo.weights import fill, read_weights

FlowMethod = Callable[[Tensor], Tensor | np.ndarray | Percept]
"""From frames (T, 1, H, W) in 0..1 to flow (T-1, 2, H, W)."""
LEARNED_PEERS = ("raft_small", "raft_large")
_RAFT_PIXELS_AT_ONCE = 200_000


class Method(nn.Module):
    """A flow method that is called as a `Model` is."""

    def __init__(self, method: FlowMethod) -> None:
        super().__init__()
        self.method = method

    def gives(self, field: str) -> bool:
        return field == "flow"

    def forward(self, video: Tensor, right: None = None) -> Percept:
        percepts = [self._percept(frames) for frames in video]
        if len(percepts) == 1:
            return percepts[0]
        names = [name for name, x in vars(percepts[0]).items() if isinstance(x, Tensor)]
        return Percept(**{name: torch.cat([getattr(x, name) for x in percepts]) for name in names})  # type: ignore[arg-type]

    def _percept(self, frames: Tensor) -> Percept:
        result = self.method(frames.clone() if isinstance(self.method, nn.Module) else frames.cpu().clone())
        if isinstance(result, Percept):
            return result
        flow, shape = torch.as_tensor(result), (len(frames) - 1, 2, *frames.shape[-2:])
        if flow.shape != shape:
            raise InputError(f"For these frames a method must return flow {shape}, got {tuple(flow.shape)}.")
        return Percept(flow=flow.float().to(frames.device)[None])


class Raft(nn.Module):
    """torchvision's RAFT (Teed & Deng 2020) as a flow method, with 12 updates.

    Args:
        name: "raft_small" or "raft_large".
        weights: a file with torchvision's key names. By default torchvision downloads its own.
    """

    def __init__(self, name: str = "raft_small", weights: str | PathLike[str] | None = None) -> None:
        super().__init__()
        from torchvision.models import optical_flow

        if name not in LEARNED_PEERS:
            raise InputError(f"RAFT is one of {', '.join(LEARNED_PEERS)}, got {name!r}.")
        try:
            self.network = getattr(optical_flow, name)(weights="DEFAULT" if weights is None else None)
        except URLError as error:
            raise InputError(
                f"Cannot download the weights of {name} ({error.reason}). Give a file with weights=..."
            ) from None
        if weights is not None:
            fill(self.network, read_weights(weights), weights)
        self.eval().requires_grad_(False)

    def forward(self, frames: Tensor) -> Tensor:
        height, width = frames.shape[-2:]
        # It needs sides that are multiples of 8, from 128 up.
        rows, columns = (max(-length % 8, 128 - length) for length in (height, width))
        top, left = rows // 2, columns // 2
        padded = F.pad(
            frames.to(next(self.parameters())), (left, columns - left, top, rows - top), mode="replicate"
        )
        colours, size = (
            2 * padded.expand(-1, 3, -1, -1) - 1,
            max(_RAFT_PIXELS_AT_ONCE // padded[0].numel(), 1),
        )
        pairs = zip(colours[:-1].split(size), colours[1:].split(size), strict=True)
        return torch.cat([self.network(*pair)[-1] for pair in pairs])[
            ..., top : top + height, left : left + width
        ]


def method_named(name: str, weights: str | PathLike[str] | None = None) -> FlowMethod:
    """One of the learned peers, or a function that Python can import."""
    if name in LEARNED_PEERS:
        return Raft(name, weights)
    if weights is not None:
        raise InputError(f"weights belong to a model, or to the method {' or '.join(LEARNED_PEERS)}.")
    return import_named(f"method, unless it is {' or '.join(LEARNED_PEERS)},", name)
