"""The motion of surfaces, from coarse scales to fine."""

import math
from collections.abc import Sequence

import torch
from torch import Tensor

from neuromotion.areas.base import Area, require_velocities
from neuromotion.errors import InputError, require_count, require_positive
from neuromotion.ops import advect, blur, pool, resample
from neuromotion.ops.constraints import lateral_links, motion_constraints, relax
from neuromotion.ops.decoding import centroid
from neuromotion.ops.filters import gradients
from neuromotion.ops.mismatch import mismatch_along
from neuromotion.ops.voting import choose, consensus, neighbours
from neuromotion.ops.warping import look_up, returns_home, warp
from neuromotion.spaces import FeatureSpace, Hypotheses, Scalar

_COARSEST_SIDE_CELLS = 12
_ANTI_ALIAS_SIGMA_CELLS = 0.6
_FAST_CELL_SIZES_PX = 2.5, 20.0
"""The scales at which the fast cells' velocities are precise enough to compete, and not yet blurred away."""


def _ring(radius: float, count: int, turn: float = 0) -> list[tuple[int, int]]:
    angles = (math.tau * (index + turn) / count for index in range(count))
    return [(round(radius * math.cos(angle)), round(radius * math.sin(angle))) for angle in angles]


_RIVALS = ((0, 0), *_ring(3, 4), *_ring(10, 4, 0.5))
_VOTERS = ((0, 0), *_ring(2, 8), *_ring(4.5, 8, 0.5), *_ring(8, 8))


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
        cycles: at each scale. Every second one ends with a vote of the neighbourhood.
        sweeps: steps of lateral integration in a cycle.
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

    def __init__(
        self,
        fast_space: FeatureSpace | None = None,
        scale_ratio: float = 0.6,
        cycles: int = 4,
        sweeps: int = 10,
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
        require_count(cycles=cycles, sweeps=sweeps)
        self.scale_ratio = scale_ratio
        self.cycles = cycles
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
        if not 0 < scale_ratio <= 0.9:
            raise InputError(f"scale_ratio must lie above 0 and up to 0.9, got {scale_ratio}.")

    def forward(self, drive: Sequence[Tensor], fast: Tensor | None = None) -> Tensor:
        # The second half of the batch runs backward in time.
        scales = [blur(torch.cat(list(drive)), self.sigma_px)]
        while min(scales[-1].shape[-2:]) * self.scale_ratio >= _COARSEST_SIDE_CELLS:
            scales.append(pool(scales[-1], _ANTI_ALIAS_SIGMA_CELLS / self.scale_ratio, 1 / self.scale_ratio))
        size = scales[0].shape[-2:]
        leaps = None if fast is None else self._peaks_both_ways(fast, size)
        flows = scales[-1].new_zeros(len(scales[-1]), 2, *scales[-1].shape[-2:])
        for frames in reversed(scales):
            grid, proposal = frames.shape[-2:], None
            if leaps is not None and _FAST_CELL_SIZES_PX[0] < size[1] / grid[1] < _FAST_CELL_SIZES_PX[1]:
                proposal = _in_cells(
                    torch.nn.functional.interpolate(leaps, grid, mode="nearest-exact"), size, grid
                )
            flows = self._compete(frames, resample(_in_cells(flows, flows.shape[-2:], grid), grid), proposal)
            gain = self.link_gain if frames is scales[0] else self.coarse_link_gain
            steering = flows
            flows, constraints, votes = self._refine(frames, steering, gain)
        forward = slice(len(drive[0]))
        flow, back = flows.chunk(2)
        doubt_px = _doubt_px(flow, back, steering[forward], constraints[forward], votes[forward])
        return torch.cat([flow, 1 / (1 + doubt_px)], 1)

    def _peaks_both_ways(self, fast: Tensor, size: Sequence[int]) -> Tensor:
        """A place moves back by -v if the place that lies v behind it moves by v."""
        assert self.fast_space is not None
        velocities = self.fast_space.preferred
        arrived = advect(fast, _in_cells(velocities[..., None, None], size, fast.shape[-2:])[..., 0, 0])
        return torch.cat([centroid(fast, velocities, 0.5)[0], centroid(arrived, -velocities, 0.5)[0]])

    def _compete(self, frames: Tensor, flows: Tensor, proposal: Tensor | None) -> Tensor:
        rivals, slopes = neighbours(flows, _RIVALS, proposal), gradients(frames)
        mismatch = mismatch_along(slopes, _other_frame(slopes), rivals, self.rival_threshold, self.unseen)
        is_rival = torch.arange(mismatch.shape[1], device=frames.device).clamp(max=1).to(frames)
        return choose(
            rivals,
            blur(mismatch, self.rival_sigma_cells),
            self.rival_handicap * is_rival,
            self.rival_softness,
        )

    def _refine(self, frames: Tensor, flows: Tensor, link_gain: float) -> tuple[Tensor, Tensor, Tensor]:
        """The flows, the detectors' last populations, and how much each place's velocity is trusted."""
        others = _other_frame(frames)
        for remaining in reversed(range(self.cycles)):
            visibility = returns_home(flows, self.return_tolerance_cells)
            constraints, residual = motion_constraints(
                frames,
                warp(others, flows),
                flows,
                visibility,
                self.luminance_gain,
                self.slope_floor,
                self.curvature_floor,
                self.match_tolerance_cells,
            )
            links = lateral_links(
                flows, frames, link_gain, self.link_contrast, self.link_leak, self.link_tolerance_cells
            )
            flows = relax(constraints, links, flows, self.sweeps)
            if remaining % 2 == 0:
                votes = visibility / (1 + blur(residual, 1.0) / self.vote_residual_cells**2).square()
                flows = consensus(flows, frames, votes, _VOTERS, self.vote_contrast, self.vote_width_cells)
        return flows, constraints, votes


def _other_frame(x: Tensor) -> Tensor:
    return x.roll(len(x) // 2, 0)


def _in_cells(flows: Tensor, old_grid: Sequence[int], grid: Sequence[int]) -> Tensor:
    """Flows in the units of another grid."""
    return torch.stack([flows[:, 0] * (grid[1] / old_grid[1]), flows[:, 1] * (grid[0] / old_grid[0])], 1)


def _doubt_px(flow: Tensor, back: Tensor, steering: Tensor, constraints: Tensor, votes: Tensor) -> Tensor:
    """A guess at the error. Each term is one reason for doubt; their weights are calibrated."""

    def length(x: Tensor) -> Tensor:
        return (x.square().sum(1, keepdim=True) + 1e-12).sqrt()

    shear, revision = length(gradients(flow)), length(flow - steering)
    missed_return = length(flow + look_up(back, flow))
    mismatch = (1 / (blur(votes, 1.0) + 0.01) - 0.99).clamp(min=1e-6).sqrt()
    blankness = (blur(constraints[:, :1] + constraints[:, 2:3], 2.0) + 1e-6).rsqrt()
    return blur(shear + 0.5 * revision, 2.0) + missed_return + 0.1 * mismatch + 0.05 * blankness
