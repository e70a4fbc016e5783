"""Figs. 8-12: generated scenes with known masks."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import torch
from matplotlib.figure import Figure
from skimage.morphology import skeletonize
from torch import Tensor

from neuromotion import stimuli
from neuromotion.circuit import Percept
from neuromotion.circuit.circuit import Lesions
from neuromotion.evaluation.masks import OCCLUDED_ABOVE, f_measure, intersection_over_union, outline
from neuromotion.experiments.claims import Bench, Check, Outcome, control
from neuromotion.measures.fields import distance_to
from neuromotion.ops import resample
from neuromotion.readouts import SceneObject
from neuromotion.report.objects import draw_segments
from neuromotion.report.plots import new_figure, show
from neuromotion.stimuli import Stimulus

_LEVELS = (0.05, 0.1, 0.2, 0.3)


class Seen:
    """What the model made of a clip's last pair."""

    def __init__(self, bench: Bench, frames: Tensor, lesions: Lesions = ()) -> None:
        percept: Percept = bench.load("beck2008", lesions=lesions)(frames[None], record=["mstl"])
        assert percept.segments is not None and percept.occlusion is not None and percept.objects is not None
        self.frame = frames[-2, 0]
        self.history, self.segments, self.occlusion = (
            percept.segments[0],
            percept.segments[0, -1],
            percept.occlusion[0, -1],
        )
        self.recent_boundaries = resample(percept.activity["mstl"].values[0, -3:], frames.shape[-2:])[:, 0]
        self.boundaries = self.recent_boundaries[-1]
        self.objects: dict[int, SceneObject] = {x.label: x for x in percept.objects[0][-1]}

    def label_of(self, display: Stimulus, name: str, pair: int = -1) -> int:
        return int(self.history[pair][display.masks[name][:-1][pair]].mode().values)

    def overlap(self, display: Stimulus, name: str) -> float:
        return intersection_over_union(self.segments == self.label_of(display, name), display.masks[name][-2])

    def covers(self, display: Stimulus, front: str, back: str) -> float:
        """The confidence that one is in front of the other; 0 if the model does not say so."""
        return self.objects[self.label_of(display, front)].in_front_of.get(self.label_of(display, back), 0.0)


def draw(rows: Mapping[str, Seen]) -> Figure:
    figure, axes = new_figure(len(rows), 4, 2.6, 2.6)
    for panels, (title, seen) in zip(axes, rows.items(), strict=True):
        show(panels[0], seen.frame, title, cmap="gray", vmin=0, vmax=1)
        show(panels[1], seen.boundaries, "discontinuities", cmap="magma", vmin=0, vmax=0.8)
        show(
            panels[2], seen.occlusion, "covered (red), uncovered (blue)", cmap="coolwarm", vmin=-0.4, vmax=0.4
        )
        show(panels[3], draw_segments(seen.frame, seen.segments), "objects")
    return figure


def boxes(bench: Bench, **display: Any) -> Outcome:
    checks, rows = [], {}
    names = [f"box {number}" for number in range(1, 6)]
    for title, camouflaged, least in (("textured", False, 0.85), ("camouflaged", True, 0.8)):
        scene = stimuli.moving_boxes(camouflaged=camouflaged, **display)
        rows[title] = seen = Seen(bench, scene.frames)
        orders = [*((name, "background") for name in names), ("box 5", "box 4")]
        checks += [
            Check(f"{title}: objects", len(seen.objects) - 1, "==", 5),
            Check(f"{title}: lowest IoU", min(seen.overlap(scene, name) for name in names), ">=", least),
            Check(
                f"{title}: lowest confidence in a true depth order",
                min(seen.covers(scene, *x) for x in orders),
                ">",
                0.5,
            ),
            Check(
                f"{title}: boxes that keep their label",
                sum(seen.label_of(scene, x) == seen.label_of(scene, x, 0) for x in names),
                "==",
                5,
            ),
        ]
    checks.append(
        control("a still picture: objects", len(Seen(bench, scene.frames[[0, 0, 0]]).objects) - 1, "==", 0)
    )
    return checks, lambda: draw(rows)


def independent_object(bench: Bench, **display: Any) -> Outcome:
    flight = stimuli.forward_flight(**display)
    rows = {"object in expansion": Seen(bench, flight.frames)}
    checks = [
        Check("objects", len(rows["object in expansion"].objects) - 1, "==", 1),
        Check("IoU", rows["object in expansion"].overlap(flight, "box"), ">=", 0.8),
    ]
    for title, expansion, pan_px in (("expansion alone", 0.03, 0.0), ("pan alone", 0.0, 4.5)):
        empty = stimuli.forward_flight(with_object=False, expansion=expansion, pan_px=pan_px, **display)
        rows[title] = Seen(bench, empty.frames)
        checks.append(control(f"{title}: objects", len(rows[title].objects) - 1, "==", 0))
    return checks, lambda: draw(rows)


def window(bench: Bench, **display: Any) -> Outcome:
    hole, box = stimuli.window(**display), stimuli.forward_flight(expansion=0, **display)
    through, before = Seen(bench, hole.frames), Seen(bench, box.frames)
    checks = [
        Check("IoU of the view", through.overlap(hole, "view"), ">=", 0.85),
        Check("confidence that the wall is in front", through.covers(hole, "wall", "view"), ">=", 0.7),
        control(
            "a box instead: confidence that it is in front",
            before.covers(box, "box", "background"),
            ">=",
            0.7,
        ),
    ]
    return checks, lambda: draw({"a window": through, "a box": before})


def rotating_bar(bench: Bench, **display: Any) -> Outcome:
    bar = stimuli.rotating_bar(**display)
    rows = {
        "with interaction": Seen(bench, bar.frames),
        "without": Seen(bench, bar.frames, ["occlusions_to_mstl", "mstl_to_occlusions"]),
    }
    away = distance_to(bar.contours["bar"][-2]) > 12
    false_boundaries = [float(seen.boundaries[away].sum()) for seen in rows.values()]
    strays = [int((seen.occlusion.abs() > OCCLUDED_ABOVE)[away].sum()) for seen in rows.values()]
    checks = [
        Check("objects", len(rows["with interaction"].objects) - 1, "==", 1),
        Check("IoU", rows["with interaction"].overlap(bar, "bar"), ">=", 0.8),
        control(
            "false boundaries without the interaction, over those with it",
            false_boundaries[1] / false_boundaries[0],
            ">=",
            2,
        ),
        control(
            "stray occlusions without the interaction, over those with it",
            strays[1] / max(strays[0], 1),
            ">=",
            2,
        ),
    ]
    return checks, lambda: draw(rows)


def _boundary_score(seen: Seen, scene: Stimulus) -> float:
    """As in boundary benchmarks: the F-measure of the thinned map at its best threshold; over the last three pairs."""
    truths = [outline(labels) for labels in torch.stack(list(scene.masks.values())).byte().argmax(0)[-4:-1]]
    thinned = (
        [torch.from_numpy(skeletonize((x > level).numpy())) for x in seen.recent_boundaries]
        for level in _LEVELS
    )
    return max(
        float(np.mean([f_measure(*pair, 4) for pair in zip(maps, truths, strict=True)])) for maps in thinned
    )


def temporal_integration(bench: Bench) -> Outcome:
    gains: dict[float, list[float]] = {0.0: [], 0.1: []}
    for seed in range(2 if bench.quick else 6):
        for noise, found in gains.items():
            scene = stimuli.moving_boxes(seed=seed, noise=noise, frames=10)
            rows = {
                "integrated": Seen(bench, scene.frames),
                "single frame": Seen(bench, scene.frames, ["mstl_to_mstl"]),
            }
            found.append(
                _boundary_score(rows["integrated"], scene) - _boundary_score(rows["single frame"], scene)
            )
    clean, noisy = (np.array(found) for found in gains.values())
    checks = [
        Check("noisy frames: mean gain in the best boundary F", float(noisy.mean()), ">=", 0.01),
        Check("noisy frames: least gain over the seeds", float(noisy.min()), ">", 0),
        control("clean frames: mean gain", float(clean.mean()), "<", 0.01),
    ]
    return checks, lambda: draw(rows)
