"""Grouping and filling-in: the higher-level processing of Beck, Ognibeni & Neumann (2008)."""

import numpy as np
from torch import Tensor

from neuromotion.areas.base import Area
from neuromotion.areas.sparse import each_image, has_past, sparse_ops
from neuromotion.errors import require_count, require_positive
from neuromotion.ops import resample
from neuromotion.spaces import Channels, FeatureSpace, Hypotheses, Scalar

SEGMENT_CHANNELS = 4
"""The label, the u and v of the label's surface, and the highest label given so far."""


class Segmentation(Area):
    """Splits the frame into the background, 0, and the objects that move against it.

    Further inputs: `frames`, a `FrameTriplet` of luminance; `boundaries` from MSTl; `contours` from V2, which
    sharpen the outlines; `junctions`, at which grouping stops; and its own last frame as `memory`.

    Args:
        tolerance_px: the least difference in velocity between an object and what lies beside it.
        least_cells: the fewest MT cells that make an object.
        least_boundary: the mean discontinuity that an object needs along its outline.
        least_change: the luminance by which a motion must fit the frames better than the background's.
        barrier: how many pixels of distance a step across unit contrast costs the filling-in.
    """

    def __init__(
        self,
        drive_space: Hypotheses,
        contour_space: FeatureSpace,
        tolerance_px: float = 1.0,
        least_cells: int = 12,
        least_boundary: float = 0.1,
        least_change: float = 0.018,
        barrier: float = 200.0,
    ) -> None:
        super().__init__(Channels(SEGMENT_CHANNELS), drive_space)
        require_positive(tolerance_px=tolerance_px, least_change=least_change)
        require_count(least_cells=least_cells)
        maps = dict.fromkeys(("boundaries", "junctions"), Scalar())
        self.input_spaces = {"frames": Channels(3), "contours": contour_space, "memory": self.space, **maps}
        self.tolerance_px = tolerance_px
        self.least_cells = least_cells
        self.least_boundary = least_boundary
        self.least_change = least_change
        self.barrier = barrier

    def forward(
        self,
        drive: Tensor,
        frames: Tensor,
        boundaries: Tensor,
        contours: Tensor | None = None,
        junctions: Tensor | None = None,
        memory: Tensor | None = None,
    ) -> Tensor:
        salience = 0 * boundaries if contours is None else contours.sum(1, keepdim=True)
        barrier = resample(self.barrier * (1 + salience), frames.shape[-2:])
        stops = 0 * boundaries if junctions is None else resample(junctions, boundaries.shape[-2:])
        return each_image(self._segment, drive, frames, boundaries, barrier, stops, memory)

    def _segment(
        self,
        mt: np.ndarray,
        frames: np.ndarray,
        boundaries: np.ndarray,
        barrier: np.ndarray,
        stops: np.ndarray,
        memory: np.ndarray | None,
    ) -> np.ndarray:
        scene = sparse_ops("scene").Scene(mt, frames, has_past(frames), self.tolerance_px, self.least_change)
        groups = scene.group(boundaries[0], stops[0] > 1, self.least_cells, self.least_boundary)
        labels, flow = scene.fill(groups, barrier[0])
        labels, highest = _carry_over(labels, flow, memory)
        return np.stack([labels, *flow, np.full(labels.shape, highest)], dtype=np.float32)


def _carry_over(labels: np.ndarray, flow: np.ndarray, memory: np.ndarray | None) -> tuple[np.ndarray, int]:
    """Rename each object after the one of the last frame that it came from. Labels are never used twice."""
    highest = 0 if memory is None else int(memory[3, 0, 0])
    names = np.zeros(labels.max() + 1, np.intp)
    y, x = (2 * index for index in np.nonzero(labels[::2, ::2]))
    if memory is not None:
        rows, columns = (
            (place - step).round().astype(np.intp).clip(0, size - 1)
            for place, step, size in zip((y, x), flow[::-1, y, x], labels.shape, strict=True)
        )
        pairs, overlaps = np.unique(
            labels[y, x] * (highest + 1) + memory[0, rows, columns].astype(np.intp), return_counts=True
        )
        for label, earlier in (
            divmod(pair, highest + 1) for pair in pairs[np.argsort(-overlaps, kind="stable")]
        ):
            if earlier and not names[label] and earlier not in names:
                names[label] = earlier
    unnamed = np.flatnonzero(names == 0)[1:]
    names[unnamed] = highest + 1 + np.arange(len(unnamed))
    return names[labels], highest + len(unnamed)


class BorderOwnership(Area):
    """The segmentation's channels, then the label of the surface that covers or uncovers each pixel; else -1.

    Where two surfaces claim one place of the next or the last frame, the one with more occlusion, which
    comes with `into: occlusions`, is behind, and the other one owns the border.

    Args:
        least_difference: in occlusion between the two.
    """

    def __init__(self, least_difference: float = 0.03) -> None:
        super().__init__(Channels(SEGMENT_CHANNELS + 1), Channels(SEGMENT_CHANNELS))
        self.input_spaces = {"occlusions": Scalar()}
        self.least_difference = least_difference

    def forward(self, drive: Tensor, occlusions: Tensor) -> Tensor:
        def assign(segments: np.ndarray, occlusion: np.ndarray) -> np.ndarray:
            # A clip's first pair shows no disocclusion, and too little to tell the sides of a border apart.
            least = self.least_difference if occlusion.min() < 0 else np.inf
            owners = sparse_ops("regions").find_owners(segments, occlusion[0], least)
            return np.concatenate([segments, owners[None]])

        return each_image(assign, drive, occlusions)
