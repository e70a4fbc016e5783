"""Fig. 7, and two benchmarks."""

from neuromotion.data import CDnet, Davis
from neuromotion.evaluation.masks import mask_scores
from neuromotion.experiments import garden
from neuromotion.experiments.beck2008.scenes import Seen, draw
from neuromotion.experiments.claims import Bench, Check, Outcome, control


def flower_garden(bench: Bench) -> Outcome:
    frames = garden.opening_frames(bench)
    seen = Seen(bench, frames)
    panned = Seen(bench, garden.panned(frames))
    left, right = (garden.band(edge - 7, edge + 7) for edge in (garden.TRUNK_LEFT_PX, garden.TRUNK_RIGHT_PX))

    def outlined(view: Seen) -> float:
        return min(
            float(((view.boundaries * side)[garden.TRUNK_ROWS].amax(1) > 0.2).float().mean())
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
    cases = {
        0.7: Davis(bench.data("davis"), ["car-shadow"])[0],
        0.5: CDnet(bench.data("cdnet"), ["pedestrians"])[0],
    }
    checks, rows = [], {}
    for least, case in cases.items():
        rows[case["sequence"]] = seen = Seen(bench, case["video"])
        checks.append(
            Check(
                f"{case['sequence']}: mean IoU",
                float(mask_scores(seen.history, case["segments"])["iou"].mean()),
                ">=",
                least,
            )
        )
    cut = Seen(bench, cases[0.7]["video"], ["mt_to_v1"])
    checks.append(
        control(
            "car-shadow, no feedback to V1: mean IoU",
            float(mask_scores(cut.history, cases[0.7]["segments"])["iou"].mean()),
            "<",
            0.7,
        )
    )
    return checks, lambda: draw(rows)
