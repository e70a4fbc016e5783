"""The recurrent loop of V1 and MT."""

import torch
from torch import Tensor, nn

from neuromotion.areas.base import Area, require_kind_of_space
from neuromotion.areas.cortex.grouping import CONTROLS, GAINS, GROUPING_CHANNELS
from neuromotion.declaring import declared, given, positive
from neuromotion.ops.links import LEVELS, LINKS, Links, tiled
from neuromotion.ops.products import TINY, enhance, likeness, power_product
from neuromotion.spaces import Channels, LogPolarVelocities

_STATISTICS = 5


def _rates(population: Tensor) -> Tensor:
    return population.movedim(1, 3).contiguous()


@declared
class EnhancedEvidence(Area):
    """Bayerl & Neumann's feedback: MT enhances the velocities that V1 has evidence for, and can add none."""

    space: LogPolarVelocities = given("log-polar velocities")
    leak: float = positive(1e-4, "what is left of a velocity that MT does not hold")

    def __post_init__(self) -> None:
        require_kind_of_space(self.space, LogPolarVelocities)

    def forward(self, drive: Tensor, modulation: Tensor | None = None) -> Tensor:
        if modulation is None:
            return drive
        leak = torch.as_tensor(self.leak).to(drive)
        return enhance(_rates(drive), _rates(modulation), self.space.shares, leak).movedim(3, 1)


@declared
class LinkedMT(Area):
    """Multiplies V1's activity by what it hears of its own last step (`into: lateral`) through V2's links (`into: v2`).

    A place's rates sum to its salience, from 0 to 1, which is also how loudly it speaks. A learned gain control sets
    that salience, the powers of both factors, and a leak, from V2 and from how sharp and how alike the factors are.
    """

    space: LogPolarVelocities = given("log-polar velocities")

    def __post_init__(self) -> None:
        require_kind_of_space(self.space, LogPolarVelocities)
        self.input_spaces = {"lateral": self.space, "v2": Channels(GROUPING_CHANNELS)}
        self.links, self.scratch_channels = Links(), 6 * len(self.space)
        self.level_gains, self.falloffs = (nn.Parameter(torch.zeros(LEVELS)) for _ in range(2))
        first, last = nn.Linear(CONTROLS + _STATISTICS, 24), nn.Linear(24, 4)
        self.control = nn.Sequential(first, nn.SiLU(), last)
        last.weight.data *= 0.3

    def forward(self, drive: Tensor, lateral: Tensor | None = None, v2: Tensor | None = None) -> Tensor:
        own, shares = _rates(drive), self.space.shares
        v2 = own.new_zeros(*own.shape[:3], GROUPING_CHANNELS) if v2 is None else v2.movedim(1, 3)
        _, from_v2, links = v2.split([GAINS, CONTROLS, LINKS], 3)
        heard = (
            torch.zeros_like(own)
            if lateral is None
            else self.links.hear(self._weights(links), _rates(lateral))
        )
        loudness = (heard @ shares)[..., None]
        compared = likeness(own.detach(), heard.detach(), shares)
        statistics = _statistics(compared, loudness)
        own_power, heard_power, leak, salience = self.control(torch.cat([from_v2, statistics], 3)).split(1, 3)
        # A place that has no evidence and hears nothing is silent.
        salience = (2 * (salience + from_v2[..., :1]) - 2).sigmoid() * (
            compared[..., :1] + loudness > 0
        ) + TINY
        controls = (
            own_power.sigmoid(),
            2 * (heard_power - 0.5).sigmoid(),
            loudness * (2 * leak - 8).clamp(max=5).exp(),
            salience,
        )
        return power_product(own, heard, shares, torch.cat(controls, 3)).movedim(3, 1)

    def _weights(self, links: Tensor) -> Tensor:
        (down, right, beyond), levels = self.links.offsets(links.shape[1:3], links), self.links.levels
        falloff = 0.3 * (3 * self.falloffs[levels]).exp()
        near = (4 * self.level_gains[levels] - falloff * down.square()) - (
            falloff * right.square() + 1e4 * beyond
        )
        return (tiled(links) + near).softmax(-1)


def _statistics(likeness: Tensor, loudness: Tensor) -> Tensor:
    """Each in about -2..2: V1's total and sharpness, the same of what is heard, and how well the two agree."""
    (total, own_top, heard_top, overlap), scale = (likeness + TINY**2).split(1, 3), loudness.detach() + TINY
    ratios = torch.cat([total, own_top / total, loudness, heard_top / scale, overlap / total / scale], 3)
    return (ratios + 1e-4).log() / 2 + 1.5
