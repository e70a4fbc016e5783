"""Fig. 7, and two benchmarks."""

import torch
from torch import Tensor

from neuromotion.circuit.video import luminance
from neuromotion.data import CDnet, Davis
from neuromotion.evaluation.masks import mask_scores
from neuromotion.experiments import garden
from neuromotion.experiments.beck2008.seen import Seen, draw
from neuromotion.experiments.claims import Bench, Check, Outcome, control
from neuromotion.stimuli import Stimulus


def _viewed(bench: Bench, video: Tensor, **masks: Tensor) -> Stimulus:
    """Footage under the bench's condition. Its flow is unknown."""
    frames = luminance(video, torch.zeros(()))
    return bench.view(Stimulus(frames, torch.zeros(1, 2, *frames.shape[-2:]), masks, {}, {}, {}))


def flower_garden(bench: Bench) -> Outcome:
    frames = garden.opening_frames(bench)
    left, right = (garden.band(edge - 7, edge + 7) for edge in (garden.TRUNK_LEFT_PX, garden.TRUNK_RIGHT_PX))
    clip = _viewed(bench, frames, left=left, right=right)
    seen, panned = Seen(bench, clip.frames), Seen(bench, _viewed(bench, garden.panned(frames)).frames)
    left, right = clip.masks.values()
    across = 0 if clip.on_screen_deg(0) % 180 else 1

    def outlined(view: Seen) -> float:
        return min(
            float(((view.boundaries * side).amax(across)[side.any(across)] > 0.2).float().mean())
            for side in (left, right)
        )

    checks = [
        Check(
            "mean occlusion left of the trunk, which moves left",
            float(seen.occlusion[left].mean()),
            ">=",
            0.01,
        ),
        Check("mean occlusion right of it", float(seen.occlusion[right].mean()), "<=", -0.01),
        Check("share of rows with a discontinuity on either side", outlined(seen), ">=", 0.8),
        control("plain pan: that share", outlined(panned), "<=", 0.1),
    ]
    return checks, lambda: draw({"frame 7": seen})


def real_video(bench: Bench) -> Outcome:
    car, people = (
        _viewed(bench, case["video"], truth=case["segments"])
        for case in (
            Davis(bench.data("davis"), ["car-shadow"])[0],
            CDnet(bench.data("cdnet"), ["pedestrians"])[0],
        )
    )
    rows = {"car-shadow": Seen(bench, car.frames), "pedestrians": Seen(bench, people.frames)}
    cut = Seen(bench, car.frames, ["mt_to_v1"])

    def overlap(seen: Seen, clip: Stimulus) -> float:
        return float(mask_scores(seen.history, clip.masks["truth"])["iou"].mean())

    checks = [
        Check("car-shadow: mean IoU", overlap(rows["car-shadow"], car), ">=", 0.7),
        Check("pedestrians: mean IoU", overlap(rows["pedestrians"], people), ">=", 0.5),
        control("car-shadow, no feedback to V1: mean IoU", overlap(cut, car), "<", 0.7),
    ]
    return checks, lambda: draw(rows)
