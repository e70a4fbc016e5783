"""V1's finest cells, which MT's feedback steers."""

from collections.abc import Sequence

import torch
from torch import Tensor

from neuromotion.areas.base import Area, require_kind_of_space
from neuromotion.areas.cortex.doubt import DOUBTS, doubts
from neuromotion.areas.cortex.matches import FIRST_MATCH, SUMMARIES
from neuromotion.areas.cortex.occlusions import unrivalled
from neuromotion.areas.cortex.planes import coherence, planar_flow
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
from neuromotion.spaces import Channels, FeatureSpace, Hypotheses, LogPolarVelocities
from neuromotion.spaces.log_polar import tuning_width_px

_RIVALS = ((0, 0), *ring(2, 4), *ring(5, 4, 0.5))
_VOTERS = {
    2: ((0, 0), *ring(1.5, 4, 0.5), *ring(3, 4)),
    1: ((0, 0), *ring(2, 4), *ring(4, 4, 0.5), *ring(7.5, 8)),
}
"""By spacing. Any further, and the ground would outvote a small thing."""
_LEAPERS = ((0, 0), *ring(1, 4))
_STEPS = ((0, 0), *ring(1.4, 8))
_SPACINGS_PX = 4, 2, 1
_BANDS = "coarse", "wide"
_LEAP_SIGMA_PX = 5.0
"""Among so many shifts, one matches any smaller window by chance."""
_STRAY_SIGMA_CELLS = 4.0
_STRAY_UNSEEN = 0.05
"""The mismatch of a plane that leaves the frame: a repeat of the pattern within it is no better."""
_QUIET_PENALTY = 0.2


@declared
class SteeredCells(Area):
    """Cells 4, 2 and 1 px apart, tuned around the velocity that comes `into: steering`, and then around each other's.

    In each round the velocities of nearby places compete for each place, which puts borders on the pixel. Then the
    cells correct the winner, together with their neighbours, by no more than `reach_widths`, and a place that
    matches badly is filled in. MT's fast channels are broad, so V1's best shifts compete too, with a handicap: those
    of the bands that come `into: coarse` and `wide`, and the `BestShifts` that come `into: small`.

    The activity is (u, v, confidence) at every pixel. Lengths are in cells of the current spacing.
    """

    velocity_space: LogPolarVelocities = given("log-polar velocities")
    coarse_space: FeatureSpace = given("a band of `WindowMatches`")
    wide_space: FeatureSpace = given("likewise")
    reach_widths: float = positive(
        1.0, "the longest correction in a round, in tuning widths of that speed's channels"
    )
    inertia: float = nonnegative(
        0.08, "the share of a place's evidence that holds it to its velocity in every direction"
    )
    vote_evidence: float = positive(0.5, "the evidence that gives a place half a vote")
    rounds: Sequence[int] = count((4, 2, 2), "corrections at each spacing, from the coarsest")
    fill_above: float = positive(0.2, "the mismatch from which a place is filled in from others")
    fill_sigma_px: float = positive(7.0, "the receptive field of that mismatch")
    plane_sigma_px: float = positive(18.0, "how far the places that fill it in usually are")
    plane_tolerance_px: float = positive(4.0, "the distance from their plane that halves a place's say in it")
    coherence_px: float = positive(2.0, "the scatter of the velocities around it that quarters that say")
    plane_margin: float = positive(
        0.08, "how much worse the plane may match, and still replace a stray place"
    )
    stray_px: float = positive(5.0, "a place this far from the plane is a stray")
    leap_handicap: float = positive(0.15, "the mismatch added to V1's best shifts")
    half_salience: float = positive(3e-4, "the salience at which MT's word counts half")
    sweeps: int = count(12, "steps of lateral integration in a round")
    sigma_px: float = positive(0.6, "the blur of the frames")
    search_share: float = positive(0.12, "the step of the search within a channel, over its speed")
    rival_sigma_cells: float = positive(1.2, "the receptive field in which velocities compete")
    rival_threshold: float = positive(0.0015, "the slope of luminance that counts as contrast there")
    rival_handicap: float = positive(0.008, "the mismatch added to every velocity but the place's own")
    rival_softness: float = positive(0.005, "the mismatch over which a rival's activity falls off")
    unseen: float = positive(0.12, "the mismatch of a velocity that leaves the frame")
    luminance_gain: float = positive(0.17, "the weight of constant luminance beside a constant gradient")
    slope_floor: float = positive(0.058, "the semisaturation of the detectors of luminance")
    curvature_floor: float = positive(0.0028, "and of those of its gradient")
    match_tolerance_cells: float = positive(0.12, "feedback enhances a detector until it agrees this closely")
    return_tolerance_cells: float = positive(
        1.5, "a place that loses its match to a velocity this far off is half silenced"
    )
    link_gain: float = positive(0.22, "the strength of the lateral links between pixels")
    coarse_link_gain: float = positive(0.25, "and at the other spacings")
    link_contrast: float = positive(0.025, "the step in luminance that halves a link")
    link_leak: float = positive(0.077, "what is left of a link across any edge")
    link_tolerance_cells: float = positive(0.02, "links weaken between velocities that differ by more")
    vote_contrast: float = positive(0.085, "the difference in luminance that quarters a neighbour's vote")
    vote_residual_cells: float = positive(1.0, "the residual motion that quarters it")
    vote_width_cells: float = positive(0.2, "the tuning width of the votes")
    doubt_gains: Sequence[float] = nonnegative(
        (0.1,) * DOUBTS, "the pixels that each reason for doubt adds to the 90% radius"
    )
    contour_sigma_px: float = positive(3.0, "the receptive field that finds a contour's direction")
    contour_margin: float = positive(0.05, "how much worse a loud MT's velocity along it may match")
    contour_mismatch: float = positive(0.25, "and how badly at all")
    frames_seen = 2
    min_size_px = 16
    scratch_channels = 48

    def __post_init__(self) -> None:
        for name, wanted in (("rounds", len(_SPACINGS_PX)), ("doubt_gains", DOUBTS)):
            if not isinstance(values := getattr(self, name), Sequence) or len(values) != wanted:
                raise InputError(f"{name} must list {wanted} numbers, got {values!r}.")
        self.space = Hypotheses(1)
        self.input_spaces = {
            "steering": require_kind_of_space(self.velocity_space, LogPolarVelocities),
            "small": Channels(2),
            **{band: getattr(self, f"{band}_space") for band in _BANDS},
        }

    def forward(self, drive: Sequence[Tensor], steering: Tensor, **from_v1: Tensor) -> Tensor:
        flow, reasons = self.flow_and_doubts(drive, steering, **from_v1)
        radius_px = (reasons * reasons.new_tensor(self.doubt_gains).view(-1, 1, 1)).sum(1, keepdim=True)
        return torch.cat([flow, resample(1 / (1 + radius_px), flow.shape[-2:])], 1)

    def flow_and_doubts(
        self, frames: Sequence[Tensor], steering: Tensor, **from_v1: Tensor
    ) -> tuple[Tensor, Tensor]:
        """The flow (B, 2, H, W), and the `doubts` about it on a coarser grid."""
        both = blur(torch.cat(list(frames)), self.sigma_px)
        half = pool(both, 1.3, 2)
        pairs = pool(half, 1.4, 2), half, both
        rates = steering.movedim(1, 3)
        peak = self.velocity_space.peak(rates).movedim(3, 1)
        salience = blur(((rates @ self.velocity_space.shares)[:, None] + 1e-20).sqrt(), 2.0).square()
        loudness = salience / (salience + self.half_salience)
        flow = peak[:, :2] / (2 * _SPACINGS_PX[0])
        leaps = {
            4: [from_v1[band][:, SUMMARIES:FIRST_MATCH] for band in _BANDS if band in from_v1],
            2: [from_v1["small"]] if "small" in from_v1 else [],
        }
        for spacing_px, pair, rounds in zip(_SPACINGS_PX, pairs, self.rounds, strict=True):
            slopes, grid = gradients(pair).chunk(2), pair.shape[-2:]
            flow = 2 * resample(flow, grid)
            if shifts := leaps.get(spacing_px):
                rivals = (resample_nearest(neighbours(x / spacing_px, _LEAPERS), grid) for x in shifts)
                flow = self._best(
                    slopes, torch.cat([flow, *rivals], 1), self.leap_handicap, _LEAP_SIGMA_PX / spacing_px
                )
            for turn in range(rounds):
                if spacing_px > 1 or not turn:
                    flow = self._chosen(slopes, flow, spacing_px)
                if spacing_px > 1:
                    visibility = unrivalled(slopes[0], slopes[1], flow, self.return_tolerance_cells)
                visibility = resample(visibility, grid)
                flow, constraints, residual = self._cycle(pair, flow, visibility, spacing_px)
                if spacing_px > 1:
                    flow = self._filled(slopes, flow, visibility, loudness, spacing_px)
            if spacing_px == 2:
                told = resample(peak[:, :2], grid) / 2
                flow = self._along_contours(slopes, flow, told, resample(loudness, grid), spacing_px)
                reasons = doubts(peak, 2 * flow, slopes[0], constraints, residual, visibility)
        return flow, reasons

    def _along_contours(
        self, slopes: Sequence[Tensor], flow: Tensor, told: Tensor, loudness: Tensor, spacing_px: int
    ) -> Tensor:
        """Along a contour the cells are blind, so that part of MT's word stands if it matches nearly as well."""
        (x, y), sigma_cells = slopes[0].split(1, 1), self.contour_sigma_px / spacing_px
        xx, xy, yy = blur(torch.cat([x * x, x * y, y * y], 1), sigma_cells).split(1, 1)
        u, v = (told - flow).split(1, 1)
        told = told - torch.cat([xx * u + xy * v, xy * u + yy * v], 1) / (xx + yy + 1e-12)
        both = torch.cat([flow, told], 1)
        mismatch = mismatch_along(slopes[0], slopes[1], both, self.rival_threshold, self.fill_above)
        own, its = blur(mismatch, sigma_cells).split(1, 1)
        differs = spacing_px * length(told - flow) > tuning_width_px(spacing_px * length(told))
        margin = self.contour_margin * (loudness - _QUIET_PENALTY * (1 - loudness))
        return told.where(differs & (its < (own + margin).clamp(max=self.contour_mismatch)), flow)

    def _filled(
        self, slopes: Sequence[Tensor], flow: Tensor, visibility: Tensor, loudness: Tensor, spacing_px: int
    ) -> Tensor:
        """Places that match badly take the flow of the plane through those that match well and move together.

        So do strays that match little better than the plane, as on a periodic pattern, unless MT is loud there.
        """
        raw = mismatch_along(slopes[0], slopes[1], flow, self.rival_threshold, 2 * self.fill_above)
        margin = self.fill_above - blur(raw, self.fill_sigma_px / spacing_px)
        trust = (margin / 0.015).sigmoid() * visibility
        say = trust * coherence(flow, spacing_px, self.fill_sigma_px, self.coherence_px)
        plane = planar_flow(flow, say, spacing_px, self.plane_sigma_px, self.plane_tolerance_px)
        keeps = margin > 0
        if spacing_px == _SPACINGS_PX[0]:
            both = torch.cat([flow.where(keeps, plane), plane], 1)
            mismatch = mismatch_along(slopes[0], slopes[1], both, self.rival_threshold, _STRAY_UNSEEN)
            is_better = blur(mismatch.diff(dim=1), _STRAY_SIGMA_CELLS) > self.plane_margin * (1 - loudness)
            keeps = keeps & (is_better | (spacing_px * length(plane - flow) < self.stray_px))
        # Where nothing matches at all, MT knows best.
        return flow.where(keeps | (trust.mean((2, 3), keepdim=True) < 0.01), plane)

    def _chosen(self, slopes: Sequence[Tensor], flow: Tensor, spacing_px: int) -> Tensor:
        if spacing_px == _SPACINGS_PX[0]:
            steps = flow.new_tensor(_STEPS).view(-1, 2, 1, 1) * self.search_share
            flow = self._best(slopes, flow[:, None].addcmul(steps, length(flow)[:, None]).flatten(1, 2))
        return self._best(slopes, neighbours(flow, _RIVALS))

    def _best(
        self,
        slopes: Sequence[Tensor],
        rivals: Tensor,
        handicap: float | None = None,
        sigma_cells: float | None = None,
    ) -> Tensor:
        """Of `rivals`, whose first is each place's own."""
        mismatch = blur(
            mismatch_along(slopes[0], slopes[1], rivals, self.rival_threshold, self.unseen),
            sigma_cells or self.rival_sigma_cells,
        )
        is_rival = torch.arange(mismatch.shape[1], device=rivals.device).clamp(max=1).to(rivals)
        return choose(rivals, mismatch, (handicap or self.rival_handicap) * is_rival, self.rival_softness)

    def _cycle(
        self, pair: Tensor, flow: Tensor, visibility: Tensor, spacing_px: int
    ) -> tuple[Tensor, Tensor, Tensor]:
        """The new flow, and the detectors' populations and residual."""
        earlier, later = pair.chunk(2)
        tuning = self.luminance_gain, self.slope_floor, self.curvature_floor, self.match_tolerance_cells
        gain = self.link_gain if spacing_px == 1 else self.coarse_link_gain
        links = lateral_links(
            flow, earlier, gain, self.link_contrast, self.link_leak, self.link_tolerance_cells
        )
        constraints, residual = motion_constraints(earlier, warp(later, flow), flow, visibility, *tuning)
        evidence = constraints[:, :1] + constraints[:, 2:3]
        # Along a contour the cells know nothing, and must not undo what MT has worked out.
        held = constraints.addcmul(
            evidence, flow.new_tensor([1, 0, 1, 0, 0]).view(-1, 1, 1), value=self.inertia
        )
        step = relax(held, links, flow, self.sweeps) - flow
        reach = tuning_width_px(spacing_px * length(flow)) * (self.reach_widths / spacing_px)
        flow, residual = flow.addcmul(step, (reach / length(step)).clamp(max=1)), blur(residual, 1.0)
        if spacing_px in _VOTERS:
            votes = (evidence / (evidence + self.vote_evidence) + 1e-3) * visibility
            votes = votes / (1 + residual / self.vote_residual_cells**2).square()
            flow = consensus(
                flow, earlier, votes, _VOTERS[spacing_px], self.vote_contrast, self.vote_width_cells
            )
        return flow, constraints, residual
