"""Constants of a model that training may change."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import torch
from torch import Tensor, nn

from neuromotion.circuit.video import has_values
from neuromotion.errors import InputError


class Constant(nn.Module):
    """The attribute `name` of an area, a read-out or a connection, kept strictly between `low` and `high`.

    A range above 0 is searched on a logarithmic scale.
    """

    bounds: Tensor

    def __init__(
        self, key: str, owner: object, low: float, high: float, will_be_loaded: bool = False
    ) -> None:
        super().__init__()
        self.key, self.name = key, key.rpartition(".")[2]
        self._owners = [owner]  # in a list, so that a module does not become a part of this one
        start = getattr(owner, self.name, None)
        if isinstance(start, bool) or not isinstance(start, int | float):
            raise InputError(f"{key} cannot be trained: only single numbers that act on every step can.")
        if not low < high:
            raise InputError(f"The trainable range of {key} must rise, got [{low}, {high}].")
        if not (low < start < high or will_be_loaded):
            raise InputError(f"{key} is {start}, which must lie inside its trainable range [{low}, {high}].")
        least, most, middle = (math.log(x) if low > 0 else x for x in (low, high, min(max(start, low), high)))
        self.position = nn.Parameter(torch.tensor((middle - least) / (most - least)).logit(1e-6))
        # Stored with the weights, so that a weight file says all about its constants.
        self.register_buffer("bounds", torch.tensor([low, high], dtype=torch.float32))

    def forward(self) -> Tensor:
        low, high = self.bounds
        share = self.position.sigmoid()
        return low * (high / low) ** share if low > 0 else low.lerp(high, share)

    def assign(self, value: Tensor | float) -> None:
        object.__setattr__(self._owners[0], self.name, value)


@contextmanager
def in_force(constants: Iterable[Constant]) -> Iterator[None]:
    """Give the owners their constants: as tensors while they are being trained, else as plain numbers."""
    values = {constant: constant() for constant in constants if has_values(constant.position)}
    for constant, value in values.items():
        constant.assign(value if value.requires_grad else value.item())
    try:
        yield
    finally:
        for constant, value in values.items():
            constant.assign(value.item())
