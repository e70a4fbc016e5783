"""V1's finest cells, which MT's feedback steers."""

from collections.abc import Sequence

import torch
from torch import Tensor

from neuromotion.areas.base import Area, require_kind_of_space
from neuromotion.areas.cortex.doubt import DOUBTS, doubts
from neuromotion.areas.cortex.occlusions import unrivalled
from neuromotion.declaring import count, declared, given, nonnegative, positive
from neuromotion.errors import InputError
from neuromotion.ops import blur, pool, resample
from neuromotion.ops.constraints import lateral_links, motion_constraints, relax
from neuromotion.ops.filters import gradients
from neuromotion.ops.grids import resample_nearest
from neuromotion.ops.mismatch import mismatch_along
from neuromotion.ops.slopes import length
from neuromotion.ops.voting import choose, consensus, neighbours, ring
from neuromotion.ops.warping import warp
from neuromotion.spaces import Hypotheses, LogPolarVelocities
from neuromotion.spaces.log_polar import tuning_width_px

_RIVALS = ((0, 0), *ring(2, 4), *ring(5, 4, 0.5))
_FINEST_RIVALS = ((0, 0), *ring(3, 4))
_VOTERS = {
    2: ((0, 0), *ring(1.5, 4, 0.5), *ring(3, 4)),
    1: ((0, 0), *ring(2, 4), *ring(4, 4, 0.5), *ring(7.5, 8)),
}
"""By spacing. Any further, and the ground would outvote a small thing."""
_STEPS = ((0, 0), *ring(1.4, 8))
_SEARCHES = {4: (1.0, 0.4), 2: (0.2,), 1: ()}
"""For each spacing in pixels, the lengths of the steps by which a fast channel's own cells are searched."""


@declared
class SteeredCells(Area):
    """Cells 4, 2 and 1 px apart, tuned around the velocity that comes `into: steering`, and then around each other's.

    At each spacing the velocities of nearby places compete for each place, which puts borders on the pixel. Then the
    cells correct the winner, together with their neighbours, by no more than `reach_widths`. A place that is about
    to be covered, or that matches badly, takes its velocity from others.

    The activity is (u, v, confidence) at every pixel. Lengths are in cells of the current spacing.
    """

    velocity_space: LogPolarVelocities = given("log-polar velocities")
    reach_widths: float = positive(
        1.0, "the longest correction in a cycle, in tuning widths of that speed's channels"
    )
    inertia: float = nonnegative(
        0.08, "the share of a place's evidence that holds it to its velocity in every direction"
    )
    vote_evidence: float = positive(3.0, "the evidence that gives a place half a vote")
    finest_cycles: int = count(1, "corrections at the pixels; each ends with a vote of the neighbourhood")
    fill_above: float = positive(0.16, "the mismatch from which a place is filled in from others")
    fill_threshold: float = positive(0.0015, "the slope of luminance that counts as contrast for that")
    sweeps: int = count(8, "steps of lateral integration in a cycle at the pixels")
    coarse_sweeps: int = count(16, "and at the other spacings")
    sigma_px: float = positive(0.6, "the blur of the frames")
    search_share: float = positive(0.1, "the longest step of the search within a channel, over its speed")
    rival_sigma_cells: float = positive(1.5, "the receptive field in which velocities compete")
    rival_threshold: float = positive(0.01, "the slope of luminance that counts as contrast there")
    rival_handicap: float = positive(0.02, "the mismatch added to every velocity but the place's own")
    rival_softness: float = positive(0.005, "the mismatch over which a rival's activity falls off")
    unseen: float = positive(0.12, "the mismatch of a velocity that leaves the frame")
    luminance_gain: float = positive(0.17, "the weight of constant luminance beside a constant gradient")
    slope_floor: float = positive(0.058, "the semisaturation of the detectors of luminance")
    curvature_floor: float = positive(0.0028, "and of those of its gradient")
    match_tolerance_cells: float = positive(0.06, "feedback enhances a detector until it agrees this closely")
    return_tolerance_cells: float = positive(
        1.5, "a place that loses its match to a velocity this far off is half silenced"
    )
    link_gain: float = positive(0.22, "the strength of the lateral links between pixels")
    coarse_link_gain: float = positive(0.15, "and at the other spacings")
    link_contrast: float = positive(0.025, "the step in luminance that halves a link")
    link_leak: float = positive(0.077, "what is left of a link across any edge")
    link_tolerance_cells: float = positive(0.036, "links weaken between velocities that differ by more")
    vote_contrast: float = positive(0.085, "the difference in luminance that quarters a neighbour's vote")
    vote_residual_cells: float = positive(1.0, "the residual motion that quarters it")
    vote_width_cells: float = positive(0.2, "the tuning width of the votes")
    doubt_gains: Sequence[float] = nonnegative(
        (0.1,) * DOUBTS, "the pixels that each reason for doubt adds to the 90% radius"
    )
    frames_seen = 2
    min_size_px = 16
    scratch_channels = 48

    def __post_init__(self) -> None:
        if not isinstance(self.doubt_gains, Sequence) or len(self.doubt_gains) != DOUBTS:
            raise InputError(f"doubt_gains must list {DOUBTS} numbers, got {self.doubt_gains!r}.")
        self.space = Hypotheses(1)
        self.input_spaces = {"steering": require_kind_of_space(self.velocity_space, LogPolarVelocities)}

    def forward(self, drive: Sequence[Tensor], steering: Tensor) -> Tensor:
        flow, reasons = self.flow_and_doubts(drive, steering)
        radius_px = (reasons * reasons.new_tensor(self.doubt_gains).view(-1, 1, 1)).sum(1, keepdim=True)
        return torch.cat([flow, resample(1 / (1 + radius_px), flow.shape[-2:])], 1)

    def flow_and_doubts(self, frames: Sequence[Tensor], steering: Tensor) -> tuple[Tensor, Tensor]:
        """The flow (B, 2, H, W), and the `doubts` about it on a coarser grid."""
        both = blur(torch.cat(list(frames)), self.sigma_px)
        half = pool(both, 1.3, 2)
        peak = self.velocity_space.peak(steering.movedim(1, 3)).movedim(3, 1)
        flow = peak[:, :2] / 4
        for spacing_px, pair in ((4, pool(half, 1.4, 2)), (2, half), (1, both)):
            slopes, grid = gradients(pair).chunk(2), pair.shape[-2:]
            flow = self._chosen(slopes, flow if spacing_px == 4 else 2 * resample(flow, grid), spacing_px)
            if spacing_px > 1:
                visibility = unrivalled(slopes[0], slopes[1], flow, self.return_tolerance_cells)
            visibility = resample(visibility, grid)
            if spacing_px == 2:
                flow = self._filled(slopes, self._cycle(pair, flow, visibility, spacing_px)[0])
            for _ in range(self.finest_cycles if spacing_px == 1 else 1):
                flow, constraints, residual = self._cycle(pair, flow, visibility, spacing_px)
            if spacing_px == 2:
                reasons = doubts(peak, 2 * flow, slopes[0], constraints, residual, visibility)
        return flow, reasons

    def _filled(self, slopes: Sequence[Tensor], flow: Tensor) -> Tensor:
        """Places that match badly take the mean velocity of the nearest that match well."""
        mismatch = blur(
            mismatch_along(slopes[0], slopes[1], flow, self.fill_threshold, 2 * self.fill_above), 3.0
        )
        trust = ((self.fill_above - mismatch) / 0.015).sigmoid()
        near = pool(torch.cat([trust * flow, trust], 1), 3.0, 3)
        far = pool(near, 4.0, 4)
        far = far + 0.02 * resample(pool(far, 4.0, 4), far.shape[-2:])
        sums = resample(near + 0.1 * resample(far, near.shape[-2:]), flow.shape[-2:])
        # Where nothing matches at all, MT knows best.
        return flow.where(trust > 0.5, (sums[:, :2] + 1e-4 * flow) / (sums[:, 2:] + 1e-4))

    def _chosen(self, slopes: Sequence[Tensor], flow: Tensor, spacing_px: int) -> Tensor:
        for share in _SEARCHES[spacing_px]:
            steps = flow.new_tensor(_STEPS).view(-1, 2, 1, 1) * (self.search_share * share)
            flow = self._best(slopes, flow[:, None].addcmul(steps, length(flow)[:, None]).flatten(1, 2))
        return self._best(slopes, neighbours(flow, _RIVALS if spacing_px > 1 else _FINEST_RIVALS))

    def _best(self, slopes: Sequence[Tensor], rivals: Tensor) -> Tensor:
        """Of `rivals`, whose first is each place's own."""
        mismatch = blur(
            mismatch_along(slopes[0], slopes[1], rivals, self.rival_threshold, self.unseen),
            self.rival_sigma_cells,
        )
        is_rival = torch.arange(mismatch.shape[1], device=rivals.device).clamp(max=1).to(rivals)
        return choose(rivals, mismatch, self.rival_handicap * is_rival, self.rival_softness)

    def _cycle(
        self, pair: Tensor, flow: Tensor, visibility: Tensor, spacing_px: int
    ) -> tuple[Tensor, Tensor, Tensor]:
        """The new flow, and the detectors' populations and residual."""
        earlier, later = pair.chunk(2)
        tuning = self.luminance_gain, self.slope_floor, self.curvature_floor, self.match_tolerance_cells
        gain, sweeps = (
            (self.link_gain, self.sweeps) if spacing_px == 1 else (self.coarse_link_gain, self.coarse_sweeps)
        )
        links = lateral_links(
            flow, earlier, gain, self.link_contrast, self.link_leak, self.link_tolerance_cells
        )
        constraints, residual = motion_constraints(earlier, warp(later, flow), flow, visibility, *tuning)
        evidence = constraints[:, :1] + constraints[:, 2:3]
        # Along a contour the cells know nothing, and must not undo what MT has worked out.
        held = constraints.addcmul(
            evidence, flow.new_tensor([1, 0, 1, 0, 0]).view(-1, 1, 1), value=self.inertia
        )
        step = relax(held, links, flow, sweeps) - flow
        reach = tuning_width_px(spacing_px * length(flow)) * (self.reach_widths / spacing_px)
        flow, residual = flow.addcmul(step, (reach / length(step)).clamp(max=1)), blur(residual, 1.0)
        if spacing_px in _VOTERS:
            votes = (evidence / (evidence + self.vote_evidence) + 1e-3) * visibility
            votes = votes / (1 + residual / self.vote_residual_cells**2).square()
            flow = consensus(
                flow, earlier, votes, _VOTERS[spacing_px], self.vote_contrast, self.vote_width_cells
            )
        return flow, constraints, residual


@declared
class CellMotions(Area):
    """The fine cells' velocity on MT's grid, for the areas of Beck et al. (2008). A sure place weighs 1."""

    stride: int = count(4, "pixels between cells")
    sure_above: float = positive(0.3, "the confidence from which the weight is 1")

    def __post_init__(self) -> None:
        self.space = self.drive_space = Hypotheses(1)

    def forward(self, drive: Tensor) -> Tensor:
        cells = resample_nearest(drive, [-(-length // self.stride) for length in drive.shape[-2:]])
        return torch.cat([cells[:, :2], (cells[:, 2:] / self.sure_above).clamp(max=1)], 1)
