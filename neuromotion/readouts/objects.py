"""The velocities of several objects, from one population for the whole frame."""

import torch
import torch.nn.functional as F
from torch import Tensor

from neuromotion.declaring import count, declared, given, positive
from neuromotion.ops.decoding import SILENCE
from neuromotion.readouts.base import Readout
from neuromotion.spaces import FeatureSpace


@declared
class VelocitiesReadout(Readout):
    """Takes one unit of activity at a time: the strongest channel, filled up from its neighbours."""

    area: str = given("the area to read")
    space: FeatureSpace = given("its feature axis")
    most: int = count(3, "how many velocities to give; those not found are NaN")
    threshold: float = positive(0.4, "the least activity that counts as an object")
    fields = ("velocities",)
    quantity = "velocity"

    def forward(self, population: Tensor, size: tuple[int, ...]) -> dict[str, Tensor]:
        left, neighbours, found = population.mean((2, 3)), self.space.neighbours(1), []
        for _ in range(self.most):
            top, winner = left.max(1, keepdim=True)
            own = F.one_hot(winner[:, 0], left.shape[1]) * left
            around = neighbours.index_select(0, winner[:, 0]) * (left - own)
            taken = own + around * ((1 - top) / (around.sum(1, keepdim=True) + SILENCE)).clamp(0, 1)
            mass = taken.sum(1, keepdim=True)
            velocity = taken @ self.space.preferred / (mass + SILENCE)
            found.append(velocity.masked_fill(mass < self.threshold, torch.nan))
            left = left - taken
        return {"velocities": torch.stack(found, 1)}
