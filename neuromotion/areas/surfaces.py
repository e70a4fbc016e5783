"""The motion of surfaces, from coarse scales to fine."""

import math
from collections.abc import Sequence

import torch
import torch.nn.functional as F
from torch import Tensor

from neuromotion.areas.base import Area, require_velocities
from neuromotion.areas.matching import squared_length
from neuromotion.errors import InputError, require_count, require_positive
from neuromotion.ops import advect, blur, pool, resample
from neuromotion.ops.constraints import lateral_links, motion_constraints, relax
from neuromotion.ops.decoding import centroid
from neuromotion.ops.filters import gradients
from neuromotion.ops.mismatch import mismatch_along
from neuromotion.ops.voting import choose, consensus, neighbours
from neuromotion.ops.warping import returns_home, warp
from neuromotion.spaces import FeatureSpace, Hypotheses, Scalar

_COARSEST_SIDE_CELLS = 12
_ANTI_ALIAS_SIGMA_CELLS = 0.6
_FAST_CELL_SIZES_PX = 2.5, 20.0
"""The scales at which the fast cells' velocities are precise enough to compete, and not yet blurred away."""


def _ring(radius: float, count: int, turn: float = 0) -> list[tuple[int, int]]:
    angles = (math.tau * (index + turn) / count for index in range(count))
    return [(round(radius * math.cos(angle)), round(radius * math.sin(angle))) for angle in angles]


_RIVALS = ((0, 0), *_ring(3, 4), *_ring(10, 4, 0.5))
_FINEST_RIVALS = ((0, 0), *_ring(4, 4))
_VOTERS = ((0, 0), *_ring(2, 4), *_ring(4, 4, 0.5), *_ring(7.5, 8))


class SurfaceMotion(Area):
    """One V1-MT cycle, repeated at every scale; each scale's MT steers the velocity tuning of the next.

    At each scale the velocities of nearby places compete for each place. Then, `cycles` times, local detectors
    are tuned around the winner and enhanced where they agree with it, and their populations are integrated
    through lateral links that form gates. Both directions of time run together: a place whose match does not
    lead back is about to be covered, so it is silenced, and filled in from its own surface.

    The activity is (u, v, confidence) at every pixel; the confidence is 1 / (1 + a guess at the error in
    pixels). Lengths are in cells of the current scale.

    Args:
        fast_space: the velocities of a coarse population, whose peak competes too (`into: fast`).
        scale_ratio: the side of each scale's grid over that of the next finer one.
        cycles: at each scale; each ends with a vote of the neighbourhood.
        coarse_passes: from the detectors through the links, in one cycle. The finest scale makes one.
        sweeps: steps of lateral integration in a pass.
        sigma_px: the blur of the frames.
        rival_sigma_cells: the receptive field in which velocities compete.
        rival_threshold: the slope of luminance that counts as contrast there.
        rival_handicap: the mismatch added to every velocity but the place's own.
        rival_softness: the mismatch over which a rival's activity falls off.
        unseen: the mismatch of a velocity that leaves the frame.
        luminance_gain: the weight of constant luminance beside that of a constant gradient.
        slope_floor, curvature_floor: the semisaturation of the detectors' contrast normalisation.
        match_tolerance_cells: feedback enhances a detector until it agrees this closely.
        return_tolerance_cells: a match that leads back this far off is half silenced.
        link_gain: the strength of the lateral links at the finest scale.
        coarse_link_gain: and at the others.
        link_contrast: the step in luminance that halves a link.
        link_leak: what is left of a link across any edge.
        link_tolerance_cells: links weaken between places whose velocities differ by more.
        vote_contrast: the difference in luminance that quarters a neighbour's vote.
        vote_residual_cells: the residual motion that quarters it.
        vote_width_cells: the tuning width of the votes.
    """

    frames_seen = 2
    min_size_px = 8
    scratch_channels = 48

    def __init__(
        self,
        fast_space: FeatureSpace | None = None,
        scale_ratio: float = 0.6,
        cycles: int = 2,
        coarse_passes: int = 2,
        sweeps: int = 8,
        sigma_px: float = 0.6,
        rival_sigma_cells: float = 2.0,
        rival_threshold: float = 0.01,
        rival_handicap: float = 0.02,
        rival_softness: float = 0.005,
        unseen: float = 0.2,
        luminance_gain: float = 0.3,
        slope_floor: float = 0.03,
        curvature_floor: float = 0.005,
        match_tolerance_cells: float = 0.05,
        return_tolerance_cells: float = 1.0,
        link_gain: float = 0.4,
        coarse_link_gain: float = 0.25,
        link_contrast: float = 0.03,
        link_leak: float = 0.1,
        link_tolerance_cells: float = 0.03,
        vote_contrast: float = 0.08,
        vote_residual_cells: float = 1.0,
        vote_width_cells: float = 0.2,
    ) -> None:
        settings = {
            name: x for name, x in locals().items() if name not in ("self", "fast_space", "__class__")
        }
        super().__init__(Hypotheses(1), Scalar())
        if fast_space is not None:
            self.input_spaces = {"fast": require_velocities(fast_space)}
        self.fast_space = fast_space
        require_count(cycles=cycles, coarse_passes=coarse_passes, sweeps=sweeps)
        self.scale_ratio = scale_ratio
        self.cycles = cycles
        self.coarse_passes = coarse_passes
        self.sweeps = sweeps
        self.sigma_px = sigma_px
        self.rival_sigma_cells = rival_sigma_cells
        self.rival_threshold = rival_threshold
        self.rival_handicap = rival_handicap
        self.rival_softness = rival_softness
        self.unseen = unseen
        self.luminance_gain = luminance_gain
        self.slope_floor = slope_floor
        self.curvature_floor = curvature_floor
        self.match_tolerance_cells = match_tolerance_cells
        self.return_tolerance_cells = return_tolerance_cells
        self.link_gain = link_gain
        self.coarse_link_gain = coarse_link_gain
        self.link_contrast = link_contrast
        self.link_leak = link_leak
        self.link_tolerance_cells = link_tolerance_cells
        self.vote_contrast = vote_contrast
        self.vote_residual_cells = vote_residual_cells
        self.vote_width_cells = vote_width_cells
        require_positive(**settings)
        if not 0.3 <= scale_ratio <= 0.9:
            raise InputError(f"scale_ratio must lie between 0.3 and 0.9, got {scale_ratio}.")

    def forward(self, drive: Sequence[Tensor], fast: Tensor | None = None) -> Tensor:
        both = blur(torch.cat(list(drive)), self.sigma_px)
        (earlier, later), size = both.chunk(2), both.shape[-2:]
        # The finest scale is two thirds of the work, so it runs forward only.
        steering, back = _onto(self._coarse_flows(both, fast), size).chunk(2)
        flow = steering = self._compete(earlier, later, neighbours(steering, _FINEST_RIVALS))
        for _ in range(self.cycles):
            flow, constraints, votes = self._cycle(earlier, later, flow, back, self.link_gain, 1)
        return torch.cat([flow, 1 / (1 + _doubt_px(flow, back, steering, constraints, votes))], 1)

    def _coarse_flows(self, both: Tensor, fast: Tensor | None) -> Tensor:
        """Those of the second finest scale. The second half of the batch runs backward in time."""
        scales, size = [both], both.shape[-2:]
        while len(scales) < 2 or min(scales[-1].shape[-2:]) * self.scale_ratio >= _COARSEST_SIDE_CELLS:
            scales.append(pool(scales[-1], _ANTI_ALIAS_SIGMA_CELLS / self.scale_ratio, 1 / self.scale_ratio))
        leaps = None if fast is None else self._peaks_both_ways(fast, size)
        flows = both.new_zeros(len(both), 2, *scales[-1].shape[-2:])
        for frames in scales[:0:-1]:
            grid, others, proposal = frames.shape[-2:], _reversed_in_time(frames), None
            if leaps is not None and _FAST_CELL_SIZES_PX[0] < size[1] / grid[1] < _FAST_CELL_SIZES_PX[1]:
                proposal = F.interpolate(_in_cells(leaps, size, grid), grid, mode="nearest-exact")
            flows = self._compete(frames, others, neighbours(_onto(flows, grid), _RIVALS, proposal))
            for _ in range(self.cycles):
                back = _reversed_in_time(flows)
                flows = self._cycle(frames, others, flows, back, self.coarse_link_gain, self.coarse_passes)[0]
        return flows

    def _peaks_both_ways(self, fast: Tensor, size: Sequence[int]) -> Tensor:
        """A place moves back by -v if the place that lies v behind it moves by v."""
        assert self.fast_space is not None
        velocities = self.fast_space.preferred
        arrived = advect(fast, _in_cells(velocities[..., None, None], size, fast.shape[-2:])[..., 0, 0])
        return torch.cat([centroid(fast, velocities, 0.5)[0], centroid(arrived, -velocities, 0.5)[0]])

    def _compete(self, earlier: Tensor, later: Tensor, rivals: Tensor) -> Tensor:
        """The flow that matches best among `rivals`, whose first is each place's own."""
        mismatch = mismatch_along(
            gradients(earlier), gradients(later), rivals, self.rival_threshold, self.unseen
        )
        is_rival = torch.arange(mismatch.shape[1], device=rivals.device).clamp(max=1).to(rivals)
        return choose(
            rivals,
            blur(mismatch, self.rival_sigma_cells),
            self.rival_handicap * is_rival,
            self.rival_softness,
        )

    def _cycle(
        self, earlier: Tensor, later: Tensor, flow: Tensor, back: Tensor, link_gain: float, passes: int
    ) -> tuple[Tensor, Tensor, Tensor]:
        """The new flow, the detectors' last populations, and how much each place's velocity was trusted."""
        visibility = returns_home(flow, back, self.return_tolerance_cells)
        tuning = self.luminance_gain, self.slope_floor, self.curvature_floor, self.match_tolerance_cells
        gating = link_gain, self.link_contrast, self.link_leak, self.link_tolerance_cells
        for _ in range(passes):
            constraints, residual = motion_constraints(earlier, warp(later, flow), flow, visibility, *tuning)
            flow = relax(constraints, lateral_links(flow, earlier, *gating), flow, self.sweeps)
        votes = visibility / (1 + blur(residual, 1.0) / self.vote_residual_cells**2).square()
        flow = consensus(flow, earlier, votes, _VOTERS, self.vote_contrast, self.vote_width_cells)
        return flow, constraints, votes


def _reversed_in_time(x: Tensor) -> Tensor:
    return torch.cat(x.chunk(2)[::-1])


def _onto(flows: Tensor, grid: tuple[int, ...]) -> Tensor:
    """Flows on another grid, and in its units."""
    return resample(_in_cells(flows, flows.shape[-2:], grid), grid)


def _in_cells(flows: Tensor, old_grid: Sequence[int], grid: Sequence[int]) -> Tensor:
    """Flows in the units of another grid."""
    return torch.stack([flows[:, 0] * (grid[1] / old_grid[1]), flows[:, 1] * (grid[0] / old_grid[0])], 1)


def _doubt_px(flow: Tensor, back: Tensor, steering: Tensor, constraints: Tensor, votes: Tensor) -> Tensor:
    """A guess at the error. Each term is one reason for doubt; their weights are calibrated."""
    shear = (squared_length(gradients(flow[:, :1])) + squared_length(gradients(flow[:, 1:])) + 1e-12).sqrt()
    revision = (squared_length(flow - steering) + 1e-12).sqrt()
    missed_return = (1 / returns_home(flow, back, 1.0) - 1).clamp(min=1e-6).sqrt()
    mismatch = (1 / (blur(votes, 1.0) + 0.01) - 0.99).clamp(min=1e-6).sqrt()
    blankness = (blur(constraints[:, :1] + constraints[:, 2:3], 2.0) + 1e-6).rsqrt()
    return blur(shear + 0.5 * revision, 2.0) + missed_return + 0.1 * mismatch + 0.05 * blankness
