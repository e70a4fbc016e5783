"""Weighing V1's bands against each other, place by place."""

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from neuromotion.areas.base import Area, require_kind_of_space
from neuromotion.areas.cortex.grouping import BANDS, GAINS, GROUPING_CHANNELS
from neuromotion.areas.cortex.matches import FIRST_MATCH
from neuromotion.declaring import declared, given, nonnegative
from neuromotion.ops.grids import area_means
from neuromotion.spaces import Channels, FeatureSpace, LogPolarVelocities

_COARSE_TO_FINE = ("wide", "coarse", "texture", "medium", "fine")
_FAST = _COARSE_TO_FINE[:2]
_CELL_PX = 4
_PACE = 3
"""Single weights are multiplied by this, so that they learn as fast as whole layers do."""


@declared
class BandSelection(Area):
    """The likelihood of each velocity from one place alone: a softmax of the bands' matches, and of a prior.

    V2, the drive, gives each band's gain and neutral match, and the prior's tilt.
    """

    space: FeatureSpace = given("log-polar velocities")
    fine_space: FeatureSpace = given("the bands of `WindowMatches`, each of which comes `into` its name")
    medium_space: FeatureSpace = given("likewise")
    coarse_space: FeatureSpace = given("likewise")
    wide_space: FeatureSpace = given("likewise")
    texture_space: FeatureSpace = given("likewise")
    restlessness: float = nonnegative(
        0.0, "what an observer, whose eyes are never still, takes from the log likelihood of standstill"
    )
    slowness: float = nonnegative(0.0, "and from that of fast speeds, for each factor of e")
    opponency: float = nonnegative(
        0.0, "to an observer, a match with reversed contrast counts this much for the opposite velocity"
    )

    def __post_init__(self) -> None:
        require_kind_of_space(self.space, LogPolarVelocities)
        self.drive_space = Channels(GROUPING_CHANNELS)
        self.input_spaces = {band: getattr(self, f"{band}_space") for band in BANDS}
        self.scratch_channels, rings = 3 * len(self.space), self.space.shape[0]
        self.trust, self.neutral = (nn.Parameter(torch.zeros(len(BANDS), rings)) for _ in range(2))
        self.thresholds = nn.Parameter(torch.zeros(len(BANDS)))
        self.prior = nn.Parameter(torch.zeros(rings))

    def forward(self, drive: Tensor, **bands: Tensor) -> Tensor:
        controls, total = drive[:, :GAINS], None
        for name in _COARSE_TO_FINE:
            band = bands[name]
            evidence = self._evidence(BANDS.index(name), band, area_means(controls, band.shape[-2:]))
            if name in _FAST:
                evidence = evidence * self._in_view(evidence, drive.shape[-2:])
            if total is None:
                total = evidence
                continue
            if total.shape[1:3] != evidence.shape[1:3]:
                total = F.interpolate(total.movedim(3, 1), evidence.shape[1:3], mode="bilinear").movedim(1, 3)
            if name == "medium":  # at last the coarse bands can be told from which of their places they come
                total = total * (2 * controls[:, -1, ..., None].sigmoid())
            total = total + F.pad(evidence, (0, total.shape[3] - evidence.shape[3]))
        assert total is not None
        speeds = self.space.preferred[:: self.space.shape[1], 0]
        log_speeds = (speeds + 0.3).log()
        tilts = controls[:, -3:-1].movedim(1, 3) @ torch.stack([0.3 * log_speeds, (log_speeds - 1.5).relu()])
        table = total.unflatten(3, self.space.shape)
        prior = _PACE * self.prior - 0.3 * log_speeds - self.restlessness * (speeds == 0)
        prior = prior - self.slowness * (log_speeds - 0.7).relu()
        table = table + (tilts + prior)[..., None]
        return table.flatten(3).softmax(3).movedim(3, 1)

    def _in_view(self, evidence: Tensor, grid: torch.Size) -> Tensor:
        """(h, w, channels), 0 for a velocity that leaves the frame: nothing speaks for it, or against it."""
        inside = []
        for cells, fine_cells, steps_px in zip(
            evidence.shape[1:3], grid, self.space.preferred.flip(1).T, strict=True
        ):
            steps = steps_px[: evidence.shape[3]] * (cells / fine_cells / _CELL_PX)
            arrival = torch.arange(cells).to(steps)[:, None] + steps
            inside.append((arrival.minimum(cells - 1 - arrival) + 1).clamp(0, 1))
        return inside[0][:, None] * inside[1]

    def _evidence(self, index: int, band: Tensor, controls: Tensor) -> Tensor:
        """(B, h, w, channels within its reach): a log likelihood, which is 0 beyond."""
        matches = band.movedim(1, 3)[..., FIRST_MATCH:].unflatten(3, (-1, self.space.shape[1]))
        if self.opponency:
            # A bar's two edges match each other in reverse too, but an ordinary match explains them.
            unexplained = (1 - matches.amax((3, 4), keepdim=True)).clamp(0, 1)
            reverse = -matches.clamp(max=0).roll(self.space.shape[1] // 2, 4)
            matches = matches + self.opponency * unexplained * reverse
        contrast, rings = band[:, 0, ..., None], matches.shape[3]
        threshold = 0.002 * (_PACE * self.thresholds[index]).exp()
        response = contrast.square() / (contrast.square() + threshold**2)
        gain = 4 * F.softplus(2 * controls[:, index, ..., None]) * response
        gain = gain * (_PACE * self.trust[index, :rings]).exp()
        neutral = 0.45 + self.neutral[index, :rings] + 0.2 * controls[:, len(BANDS) + index, ..., None]
        return (-gain * neutral)[..., None].addcmul(gain[..., None], matches).flatten(3)
