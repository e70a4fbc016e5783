"""Read-outs of the sparse model: flow, occlusions, and objects with their depth order."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from torch import Tensor

from neuromotion.ops import resample
from neuromotion.ops.grids import resample_nearest
from neuromotion.readouts.base import Readout


@dataclass(frozen=True)
class SceneObject:
    """One label of `Percept.segments` on one frame; label 0 is the background.

    Attributes:
        velocity: its mean (u, v) in pixels per frame.
        motion_contrast: the mean difference in velocity across its outline.
        in_front_of: the labels that it covers, each with the share of their border's votes that say so.
        depth_rank: 0 if it covers nothing, else one more than the highest rank that it covers.
    """

    label: int
    area_px: int
    velocity: tuple[float, float]
    motion_contrast: float
    in_front_of: dict[int, float] = field(default_factory=dict)
    depth_rank: int = 0


class HypothesisReadout(Readout):
    """The strongest hypothesis of each cell, and its weight as the confidence."""

    fields = ("flow", "confidence")
    quantity = "hypothesis"

    def forward(self, population: Tensor, size: tuple[int, ...]) -> dict[str, Tensor]:
        strongest = resample_nearest(population[:, :3], size)
        return {"flow": strongest[:, :2], "confidence": strongest[:, 2]}


class OcclusionReadout(Readout):
    """A signed map as it is: positive where a surface is about to be covered."""

    fields = ("occlusion",)
    quantity = "scalar"

    def forward(self, population: Tensor, size: tuple[int, ...]) -> dict[str, Tensor]:
        return {"occlusion": resample(population, size)[:, 0]}


class ObjectsReadout(Readout):
    """Reads a `BorderOwnership` area."""

    fields = ("segments", "border_owner", "objects")

    def forward(self, population: Tensor, size: tuple[int, ...]) -> dict[str, Any]:
        objects = [_describe(maps) for maps in population.detach().cpu().numpy()]
        return {
            "segments": population[:, 0].long(),
            "border_owner": population[:, -1].long(),
            "objects": objects,
        }


def _describe(maps: np.ndarray) -> list[SceneObject]:
    labels, flow, owners = maps[0].astype(np.intp), maps[1:3], maps[-1].astype(np.intp)
    areas = np.bincount(labels.ravel())
    velocities = (
        np.stack([np.bincount(labels.ravel(), component.ravel()) for component in flow], 1)
        / areas.clip(1)[:, None]
    )

    contrasts, lengths = np.zeros((2, len(areas)))
    for down, right in ((0, 1), (1, 0)):
        y, x = np.nonzero(labels[down:, right:] != labels[: len(labels) - down, : labels.shape[1] - right])
        difference = np.hypot(*(flow[:, y, x] - flow[:, y + down, x + right]))
        for side in (labels[y, x], labels[y + down, x + right]):
            contrasts += np.bincount(side, difference, len(areas))
            lengths += np.bincount(side, minlength=len(areas))

    pairs, counts = np.unique(owners[owners >= 0] * len(areas) + labels[owners >= 0], return_counts=True)
    votes = {divmod(int(pair), len(areas)): int(count) for pair, count in zip(pairs, counts, strict=True)}
    covered: dict[int, dict[int, float]] = {int(label): {} for label in np.flatnonzero(areas)}
    for (front, back), count in votes.items():
        if count > (against := votes.get((back, front), 0)):
            covered[front][back] = count / (count + against)
    ranks = dict.fromkeys(covered, 0)
    for _ in range(len(covered) - 1):  # bounded, since the votes may form a cycle
        ranks = {
            label: max((ranks[back] + 1 for back in backs), default=0) for label, backs in covered.items()
        }
    return [
        SceneObject(
            n,
            int(areas[n]),
            tuple(velocities[n].tolist()),
            float(contrasts[n] / max(lengths[n], 1)),
            backs,
            ranks[n],
        )
        for n, backs in covered.items()
    ]
