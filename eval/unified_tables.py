"""The tables of docs/models/unified.md: accuracy beside DIS, and what each mechanism buys.

python eval/unified_tables.py {accuracy,lesions} <folder that holds middlebury-flow/, sintel/ and kitti2012/>
"""

import argparse
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

import peers
import torch
from benchmark import table
from torch import Tensor

import neuromotion as nm
from neuromotion.data import Kitti, Middlebury, Sintel
from neuromotion.lab import PHENOMENA, battery

DEVELOPMENT = ("Dimetrodon", "Grove2", "RubberWhale", "Urban2", "alley_1")
KEPT_SHARE = 0.8

_SURFACES = "areas.surfaces"
LESIONS = {
    "nothing": [],
    "the fast cells": ["fast"],
    "the best shifts of small windows": ["small"],
    "competition between neighbours' velocities": [f"{_SURFACES}.rival_handicap=10"],
    "form gating of links and votes": [f"{_SURFACES}.link_contrast=1000", f"{_SURFACES}.vote_contrast=1000"],
    "occlusion filling": [f"{_SURFACES}.return_tolerance_cells=1000"],
    "the surface pathway": ["surfaces", "texture"],
    "the texture gate": ["texture"],
    "capture by contours": ["anchors"],
    "MT's feedback": ["mt_feedback_to_v1"],
    "end cells": ["ends"],
    "junction suppression": ["junctions"],
    "component tuning": ["normals"],
    "transparent crossings": ["crossings"],
    "straight and parallel contours": ["straight", "parallel"],
}
"""What is taken away, by lesions and by overrides, which have an equals sign."""


@dataclass(frozen=True)
class Pair:
    name: str
    is_middlebury: bool
    video: Tensor
    truth: Tensor

    @property
    def is_development(self) -> bool:
        return self.name.split()[0] in DEVELOPMENT

    def errors(self, flow: Tensor) -> Tensor:
        return (flow - self.truth).norm(dim=0)[self.truth.isfinite().all(0)]

    def dis_epe(self) -> float:
        earlier, later = (255 * self.video[:, 0]).round().byte().numpy()
        return self.errors(torch.from_numpy(peers.dis(earlier, later)).permute(2, 0, 1)).mean().item()

    def epes(self, model: nm.Model) -> tuple[float, float]:
        """On all pixels, and on the most confident ones."""
        percept = model(self.video[None])
        assert percept.flow is not None and percept.confidence is not None
        errors = self.errors(percept.flow[0, -1])
        order = percept.confidence[0, -1][self.truth.isfinite().all(0)].argsort(descending=True)
        return errors.mean().item(), errors[order[: round(KEPT_SHARE * len(order))]].mean().item()


def read_pairs(root: Path, lead_in: int = 0) -> Iterator[Pair]:
    benchmarks = {
        "{}": Middlebury(root / "middlebury-flow", lead_in=lead_in),
        "{} clean": Sintel(root / "sintel", lead_in=lead_in),
        "{} final": Sintel(root / "sintel", rendering="final", lead_in=lead_in),
        "KITTI {}": Kitti(root / "kitti2012"),
    }
    for title, cases in benchmarks.items():
        for case in (cases[index] for index in range(len(cases))):
            yield Pair(
                title.format(case["sequence"]), isinstance(cases, Middlebury), case["video"], case["flow"]
            )


def accuracy(root: Path) -> None:
    model, pairs, raft = nm.load("unified"), list(read_pairs(root)), peers.raft_small_under(root)
    results = {}
    for pair in pairs:
        (epe, kept), dis = pair.epes(model), pair.dis_epe()
        learned = math.nan if raft is None else pair.errors(raft(pair.video)[-1]).mean().item()
        results[pair.name] = epe, dis, learned, epe / dis, kept, kept / epe
    groups = {
        **{f"{x.name}{' (development)' * x.is_development}": [x] for x in pairs},
        "**Middlebury**": [x for x in pairs if x.is_middlebury],
        "**Middlebury, held out**": [x for x in pairs if x.is_middlebury and not x.is_development],
        "**Sintel and KITTI**": [x for x in pairs if not x.is_middlebury],
        "**Sintel and KITTI, held out**": [x for x in pairs if not x.is_middlebury and not x.is_development],
    }
    table(
        ["", "EPE", "DIS", "RAFT-small", "x DIS", f"EPE, surest {KEPT_SHARE:.0%}", "x all pixels"],
        (
            [
                title,
                *(f"{fmean(column):.3f}" for column in zip(*(results[x.name] for x in group), strict=True)),
            ]
            for title, group in groups.items()
        ),
    )


def lesions(root: Path) -> None:
    pairs = list(read_pairs(root))
    dis = {pair.name: pair.dis_epe() for pair in pairs if not pair.is_middlebury}

    def row(title: str, changes: list[str]) -> list[str]:
        model = nm.load(
            "unified", *(x for x in changes if "=" in x), lesions=[x for x in changes if "=" not in x]
        )
        epes = {pair.name: pair.epes(model)[0] for pair in pairs}
        scores = battery(model, [name for name, x in PHENOMENA.items() if not x.in_degrees])
        return [
            title,
            " ".join(f"`{change.removeprefix(f'{_SURFACES}.')}`" for change in changes),
            f"{fmean(epes[pair.name] for pair in pairs if pair.is_middlebury):.3f}",
            f"{fmean(epes[name] / dis[name] for name in dis):.2f}",
            str(sum(bool(score.passed) for score in scores)),
            ", ".join(score.phenomenon.replace("_", " ") for score in scores if not score.passed),
        ]

    header = [
        "without",
        "lesion or setting",
        "Middlebury EPE",
        "Sintel and KITTI, x DIS",
        "first 14 of the battery",
        "percepts lost",
    ]
    table(header, (row(*lesion) for lesion in LESIONS.items()))


def main() -> None:
    parts = {part.__name__: part for part in (accuracy, lesions)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("root", type=Path)
    arguments = parser.parse_args()
    parts[arguments.part](arguments.root)


if __name__ == "__main__":
    main()
