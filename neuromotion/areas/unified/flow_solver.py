"""A variational flow solver, from coarse scales to fine; of no paper."""

import math
from collections.abc import Sequence

import torch
from torch import Tensor

from neuromotion.areas.base import Area, require_velocities
from neuromotion.areas.unified.confidence import expected_error_px
from neuromotion.declaring import between, count, declared, option, positive
from neuromotion.ops import advect, blur, pool, resample
from neuromotion.ops.constraints import lateral_links, motion_constraints, relax
from neuromotion.ops.decoding import centroid
from neuromotion.ops.filters import gradients
from neuromotion.ops.grids import resample_nearest
from neuromotion.ops.mismatch import mismatch_along
from neuromotion.ops.voting import choose, consensus, neighbours, ring
from neuromotion.ops.warping import returns_home, warp
from neuromotion.spaces import Channels, FeatureSpace, Hypotheses

_COARSEST_SIDE_CELLS = 7
_BLUR_CELLS = 0.9
"""The blur that each coarser scale holds, in its own cells."""
_FAST_CELL_SIZES_PX = 4.0, 20.0
"""The scales at which the fast cells' velocities are precise enough to compete, and not yet blurred away."""


_RIVALS = ((0, 0), *ring(3, 4), *ring(10, 4, 0.5))
_FINEST_RIVALS = ((0, 0), *ring(4, 4))
_SMALL_RIVALS = ((0, 0), *ring(5, 4, 0.5))
_VOTERS = ((0, 0), *ring(2, 4), *ring(4, 4, 0.5), *ring(7.5, 8))


@declared
class SurfaceMotion(Area):
    """One V1-MT cycle, repeated at every scale; each scale's MT steers the velocity tuning of the next.

    At each scale the velocities of nearby places compete for each place. Then, `cycles` times, local detectors
    are tuned around the winner and enhanced where they agree with it, and their populations are integrated
    through lateral links that form gates. Both directions of time run together: a place whose match does not
    lead back is about to be covered, so it is silenced, and filled in from its own surface. The `BestShifts` that come
    `into: small` compete after the second finest scale, from where a small thing is no longer outvoted.

    The activity is (u, v, confidence) at every pixel; the confidence is 1 / (1 + a guess at the error in
    pixels). Lengths are in cells of the current scale.
    """

    fast_space: FeatureSpace | None = option(None, "a population whose peak competes too, `into: fast`")
    scale_ratio: float = between(0.6, 0.3, 0.9, "the second and third scale's side over the next finer one's")
    coarse_scale_ratio: float = between(0.7, 0.3, 0.9, "the same for the others, which cost little")
    cycles: int = count(2, "at each scale; each ends with a vote of the neighbourhood")
    coarse_passes: int = count(2, "from detectors through links in a cycle; the two finest scales make one")
    sweeps: int = count(8, "steps of lateral integration in a pass at those two")
    coarse_sweeps: int = count(24, "and at the others")
    sigma_px: float = positive(0.6, "the blur of the frames")
    rival_sigma_cells: float = positive(2.0, "the receptive field in which velocities compete")
    rival_threshold: float = positive(0.01, "the slope of luminance that counts as contrast there")
    rival_handicap: float = positive(0.02, "the mismatch added to every velocity but the place's own")
    rival_softness: float = positive(0.005, "the mismatch over which a rival's activity falls off")
    unseen: float = positive(0.12, "the mismatch of a velocity that leaves the frame")
    luminance_gain: float = positive(0.3, "the weight of constant luminance beside a constant gradient")
    slope_floor: float = positive(0.03, "the semisaturation of the detectors of luminance")
    curvature_floor: float = positive(0.005, "and of those of its gradient")
    match_tolerance_cells: float = positive(0.05, "feedback enhances a detector until it agrees this closely")
    return_tolerance_cells: float = positive(1.0, "a match that leads back this far off is half silenced")
    link_gain: float = positive(0.4, "the strength of the lateral links at the finest scale")
    coarse_link_gain: float = positive(0.25, "and at the others")
    link_contrast: float = positive(0.03, "the step in luminance that halves a link")
    link_leak: float = positive(0.1, "what is left of a link across any edge")
    link_tolerance_cells: float = positive(0.03, "links weaken between velocities that differ by more")
    vote_contrast: float = positive(0.08, "the difference in luminance that quarters a neighbour's vote")
    vote_residual_cells: float = positive(1.0, "the residual motion that quarters it")
    vote_width_cells: float = positive(0.2, "the tuning width of the votes")
    small_handicap: float = positive(0.15, "the mismatch added to a shift that comes `into: small`")
    frames_seen = 2
    min_size_px = 8
    scratch_channels = 48

    def __post_init__(self) -> None:
        self.space = Hypotheses(1)
        self.input_spaces = {"small": Channels(4)}
        if self.fast_space is not None:
            self.input_spaces["fast"] = require_velocities(self.fast_space)

    def forward(
        self, drive: Sequence[Tensor], fast: Tensor | None = None, small: Tensor | None = None
    ) -> Tensor:
        both = blur(torch.cat(list(drive)), self.sigma_px)
        (earlier, later), size = both.chunk(2), both.shape[-2:]
        # The finest scale has two thirds of all cells, so it runs forward only.
        flow, back = _onto(self._coarse_flows(both, fast, small), size).chunk(2)
        before, after = gradients(both).chunk(2)
        flow = self._compete(before, after, neighbours(flow, _FINEST_RIVALS))
        for _ in range(self.cycles):
            flow, unvoted, constraints = self._cycle(
                earlier, later, flow, back, self.link_gain, 1, self.sweeps
            )
        error_px = expected_error_px(before, after, flow, unvoted, back, constraints)
        return torch.cat([flow, 1 / (1 + error_px)], 1)

    def _coarse_flows(self, both: Tensor, fast: Tensor | None, small: Tensor | None) -> Tensor:
        """Those of the second finest scale. The second half of the batch runs backward in time."""
        scales, size = self._pyramid(both), both.shape[-2:]
        leaps = None if fast is None else self._peaks_both_ways(fast, size)
        flows = both.new_zeros(len(both), 2, *scales[-1].shape[-2:])
        for frames in scales[:0:-1]:
            grid, others, proposal = frames.shape[-2:], _reversed_in_time(frames), None
            if leaps is not None and _FAST_CELL_SIZES_PX[0] < size[1] / grid[1] < _FAST_CELL_SIZES_PX[1]:
                proposal = resample_nearest(_in_cells(leaps, size, grid), grid)
            slopes = gradients(frames)
            rivals = neighbours(_onto(flows, grid), _RIVALS, proposal)
            flows = self._compete(slopes, _reversed_in_time(slopes), rivals)
            effort = (1, self.sweeps) if frames is scales[1] else (self.coarse_passes, self.coarse_sweeps)
            for _ in range(self.cycles):
                back = _reversed_in_time(flows)
                flows = self._cycle(frames, others, flows, back, self.coarse_link_gain, *effort)[0]
        if small is None:
            return flows
        shifts = resample_nearest(_in_cells(torch.cat(small.chunk(2, 1)), size, grid), grid)
        return self._compete(
            slopes,
            _reversed_in_time(slopes),
            torch.cat([flows, neighbours(shifts, _SMALL_RIVALS)], 1),
            self.small_handicap,
        )

    def _pyramid(self, frames: Tensor) -> list[Tensor]:
        scales = [frames]
        while True:
            ratio = self.scale_ratio if len(scales) <= 2 else self.coarse_scale_ratio
            if len(scales) >= 2 and min(scales[-1].shape[-2:]) * ratio < _COARSEST_SIDE_CELLS:
                return scales
            scales.append(pool(scales[-1], _BLUR_CELLS * math.sqrt(ratio**-2 - 1), 1 / ratio))

    def _peaks_both_ways(self, fast: Tensor, size: Sequence[int]) -> Tensor:
        """A place moves back by -v if the place that lies v behind it moves by v."""
        assert self.fast_space is not None
        velocities = self.fast_space.preferred
        arrived = advect(fast, _in_cells(velocities[..., None, None], size, fast.shape[-2:])[..., 0, 0])
        return torch.cat([centroid(fast, velocities, 0.5)[0], centroid(arrived, -velocities, 0.5)[0]])

    def _compete(
        self, earlier: Tensor, later: Tensor, rivals: Tensor, handicap: float | None = None
    ) -> Tensor:
        """The flow that matches best among `rivals`, whose first is each place's own. It takes gradients."""
        mismatch = mismatch_along(earlier, later, rivals, self.rival_threshold, self.unseen)
        is_rival = torch.arange(mismatch.shape[1], device=rivals.device).clamp(max=1).to(rivals)
        return choose(
            rivals,
            blur(mismatch, self.rival_sigma_cells),
            (self.rival_handicap if handicap is None else handicap) * is_rival,
            self.rival_softness,
        )

    def _cycle(
        self,
        earlier: Tensor,
        later: Tensor,
        flow: Tensor,
        back: Tensor,
        link_gain: float,
        passes: int,
        sweeps: int,
    ) -> tuple[Tensor, Tensor, Tensor]:
        """The new flow, that before the vote, and the detectors' last populations."""
        visibility = returns_home(flow, back, self.return_tolerance_cells)
        tuning = self.luminance_gain, self.slope_floor, self.curvature_floor, self.match_tolerance_cells
        gating = link_gain, self.link_contrast, self.link_leak, self.link_tolerance_cells
        for _ in range(passes):
            constraints, residual = motion_constraints(earlier, warp(later, flow), flow, visibility, *tuning)
            flow = relax(constraints, lateral_links(flow, earlier, *gating), flow, sweeps)
        votes = visibility / (1 + blur(residual, 1.0) / self.vote_residual_cells**2).square()
        voted = consensus(flow, earlier, votes, _VOTERS, self.vote_contrast, self.vote_width_cells)
        return voted, flow, constraints


def _reversed_in_time(x: Tensor) -> Tensor:
    return torch.cat(x.chunk(2)[::-1])


def _onto(flows: Tensor, grid: tuple[int, ...]) -> Tensor:
    """Flows on another grid, and in its units."""
    return resample(_in_cells(flows, flows.shape[-2:], grid), grid)


def _in_cells(flows: Tensor, old_grid: Sequence[int], grid: Sequence[int]) -> Tensor:
    """Flows in the units of another grid."""
    return torch.stack([flows[:, 0] * (grid[1] / old_grid[1]), flows[:, 1] * (grid[0] / old_grid[0])], 1)
