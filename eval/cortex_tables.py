"""The tables of docs/models/cortex.md, and the map of small fast things on docs/models/unified.md.

python eval/cortex_tables.py {accuracy,lesions} <folder that holds middlebury-flow/, sintel/, kitti2012/ and raft/>
python eval/cortex_tables.py worlds outputs/cortex_short
python eval/cortex_tables.py {sizes,patches} <model>
"""

import argparse
import math
from pathlib import Path
from statistics import fmean

import peers
from benchmark import table
from unified_tables import DEVELOPMENT, Pair, read_pairs

import neuromotion as nm
from neuromotion import stimuli
from neuromotion.lab import PHENOMENA, Score, battery
from neuromotion.measures import percepts

FIRST_14 = [name for name, x in PHENOMENA.items() if not x.in_degrees]
WITHOUT_RULES = [f"areas.v2.{rule}_gain=0" for rule in ("junction", "crossing", "bipole")]
LESIONS = {
    "nothing": [],
    **{f"`{name}`": [name] for name in ("v2_to_mt", "mt_to_mt", "mt_to_v1", "mt")},
    "the rules of form": WITHOUT_RULES,
    "V1's best shifts": ["small", "coarse_to_v1_fine", "wide_to_v1_fine"],
}
"""What is taken away, by lesions and by overrides, which have an equals sign."""
_READ_FROM_MT = (
    "readouts.flow._target_=neuromotion.readouts.LogPolarReadout",
    "readouts.flow.area=mt",
    *(
        f"{key}=null"
        for key in ("readouts.objects", "readouts.occlusion", "connections.segments_to_segments")
    ),
)
ZOOMS = (1, 2, 3, 4)


def _is_development(pair: Pair) -> bool:
    return pair.name.split()[0] in DEVELOPMENT or pair.name == "market_5 clean"


def accuracy(root: str) -> None:
    model, raft, rows = nm.load("cortex"), peers.raft_small_under(Path(root)), {}
    pairs = list(read_pairs(Path(root)))
    for pair, longer in zip(pairs, read_pairs(Path(root), lead_in=3), strict=True):
        percept = model(pair.video[None])
        errors = pair.errors(percept.flow[0, -1])
        radii_px = 1 / percept.confidence[0, -1][pair.truth.isfinite().all(0)] - 1
        epe, covered = errors.mean().item(), (errors <= radii_px).float().mean().item()
        learned = math.nan if raft is None else pair.errors(raft(pair.video)[-1]).mean().item()
        with_past = longer.epes(model)[0] if len(longer.video) > 2 else epe
        rows[pair.name] = epe, with_past, learned, epe / learned, covered
    groups = {f"{x.name}{' (development)' * _is_development(x)}": [x] for x in pairs}
    for title, is_middlebury in (("Middlebury", True), ("Sintel and KITTI", False)):
        groups[f"**{title}**"] = own = [x for x in pairs if x.is_middlebury == is_middlebury]
        groups[f"**{title}, held out**"] = [x for x in own if not _is_development(x)]
    table(
        ["", "EPE", "with earlier frames", "RAFT-small", "x RAFT-small", "within the 90% radius"],
        (
            [title, *(f"{fmean(column):.3f}" for column in zip(*(rows[x.name] for x in group), strict=True))]
            for title, group in groups.items()
        ),
    )


def _named(scores: list[Score]) -> str:
    return ", ".join(score.phenomenon.replace("_", " ") for score in scores)


def lesions(root: str) -> None:
    pairs = [pair for pair in read_pairs(Path(root)) if pair.is_middlebury]

    def row(title: str, changes: list[str]) -> list[str]:
        settings, lesions = [x for x in changes if "=" in x], [x for x in changes if "=" not in x]
        models = [nm.load("cortex", *settings, *x, lesions=lesions) for x in ((), _READ_FROM_MT)]
        missed = [x for x in battery(models[0], FIRST_14, quick=True) if not x.passed]
        epes = (f"{fmean(pair.epes(model)[0] for pair in pairs):.3f}" for model in models)
        return [title, *epes, str(len(FIRST_14) - len(missed)), _named(missed)]

    header = ["without", "Middlebury EPE", "that of `mt` itself", "of 14", "percepts missed"]
    table(header, (row(*item) for item in LESIONS.items()))


def worlds(folder: str) -> None:
    """Read from `mt`: what training alone gives in each run; and with the rules, a seed's share of conditions."""
    runs = {path.parent.name: path for path in sorted(Path(folder).glob("*/weights.safetensors"))}
    runs = dict(sorted(runs.items(), key=lambda item: "seed" not in item[0]))
    titles = [name if "seed" in name else f"no {name}" for name in runs]
    columns = [
        battery(nm.load("cortex", *WITHOUT_RULES, *_READ_FROM_MT, weights=x), FIRST_14, quick=True)
        for x in runs.values()
    ]
    table(
        ["", *titles],
        (
            [
                _named([row[0]]),
                *(f"{'**' * bool(x.passed)}{x.measured:.2f}{'**' * bool(x.passed)}" for x in row),
            ]
            for row in zip(*columns, strict=True)
        ),
    )
    for name in (name for name in runs if "seed" in name):
        scores = battery(
            nm.load("cortex", *_READ_FROM_MT, weights=runs[name]), FIRST_14, quick=True, robust=True
        )
        print(
            f"{name}: {fmean(x.robust_share or 0 for x in scores):.0%} of the viewing conditions", flush=True
        )


def size_scores(model: nm.Model, zoom: int) -> dict[str, float]:
    """The share of the outline that moves as people see it, at that many times the size and the speed."""
    shared = {"speed_px": 2.0 * zoom, "frames": 12}
    cases = {
        "bar": (
            stimuli.tilted_bar(length_px=80 * zoom, width_px=5 * zoom, size_px=128 * zoom, **shared),  # type: ignore[arg-type]
            percepts.outline_moves_truly,
        ),
        "chopsticks": (stimuli.chopsticks(scale=zoom, size_px=144 * zoom, **shared), percepts.bars_apart),  # type: ignore[arg-type]
        "barber pole": (
            stimuli.barber_pole(width_px=110, height_px=40, scale=zoom, size_px=144 * zoom, **shared),  # type: ignore[arg-type]
            percepts.stripes_rightward,
        ),
    }
    return {name: measure(model(display.frames[None]), display) for name, (display, measure) in cases.items()}


def sizes(name: str) -> None:
    columns = [size_scores(nm.load(name), zoom) for zoom in ZOOMS]
    table(
        ["", *(f"{zoom}x" for zoom in ZOOMS)],
        ([title, *(f"{x[title]:.2f}" for x in columns)] for title in columns[0]),
    )


def patch_error_px(model: nm.Model, side_px: int, speed_px: float) -> float:
    """The median within a square that only its motion sets apart, and that moves obliquely."""
    display = stimuli.kinetic_square(
        side_px=side_px, speed_px=speed_px, size_px=224, frames=2, rotation_deg=20, seed=7
    )
    errors_px = (model(display.frames[None]).flow[0, 0] - display.flow[0]).norm(dim=0)
    return errors_px[display.masks["shape"][0]].median().item()


def patches(name: str) -> None:
    model, speeds_px = nm.load(name), (3, 6, 10, 16, 25, 40, 60, 100)
    table(
        ["side \\ px per frame", *map(str, speeds_px)],
        (
            [f"{side} px", *(f"{patch_error_px(model, side, x):.1f}" for x in speeds_px)]
            for side in (16, 24, 32, 48, 96)
        ),
    )


def main() -> None:
    parts = {part.__name__: part for part in (accuracy, lesions, worlds, sizes, patches)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", choices=parts)
    parser.add_argument("argument")
    arguments = parser.parse_args()
    parts[arguments.part](arguments.argument)


if __name__ == "__main__":
    main()
