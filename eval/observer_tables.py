"""The tables of docs/observers.md, and the figures that ship with the studies."""

import argparse
import json
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import peers
from benchmark import table

import neuromotion as nm
from neuromotion.cli.observers import score_all
from neuromotion.io.tables import as_csv
from neuromotion.lab import STUDIES, Agreement, Raft, observers
from neuromotion.observers.study import SHIPPED
from neuromotion.stimuli import Screen

SCREENS = [Screen(*settings) for settings in product((10, 20), (30, 60))]
LEAST_SCORE = -1.0
"""In a mean, so that one wild miss does not decide it."""


def mean_score(scores: list[float | None]) -> float:
    return float(np.mean([max(score, LEAST_SCORE) for score in scores if score is not None]))


def write_figures(data_root: Path) -> None:
    for study in STUDIES.values():
        if study.trials_file:
            rows = study.figures(data_root).rows
            rounded = [
                {key: float(f"{x:.4g}") if isinstance(x, float) else x for key, x in row.items()}
                for row in rows
            ]
            (SHIPPED / f"{study.name}.csv").write_text(
                f'"{study.source}. In {study.unit}."\n{as_csv(rounded)}'
            )


def compare_screens(names: list[str]) -> None:
    def row(name: str) -> list[str]:
        results = (observers(nm.load(name), quick=True, screen=screen) for screen in SCREENS)
        return [name, *(f"{mean_score([x.score for x in result]):.2f}" for result in results)]

    table(["", *(f"{x.pixels_per_deg} px, {x.frames_per_s} Hz" for x in SCREENS)], map(row, names))


def vary_recalled(name: str) -> None:
    model, rows = nm.load(name), []
    for study in STUDIES.values():
        (own,) = observers(model, study, quick=True)
        for key in study.recalled if own.score is not None else ():
            changed = [
                replace(study, display={**study.display, key: study.display[key] * x}) for x in (0.7, 1.4)
            ]
            lower, higher = observers(model, changed, quick=True)
            rows.append(
                [study.name, f"`{key}` = {study.display[key]:.3g}", *map(_cell, (lower, own, higher))]
            )
    table(["study", "recalled", "x0.7", "as is", "x1.4"], rows)


def _cell(result: Agreement) -> str:
    return f"{result.score:.2f}"


def score_peers(names: list[str], raft_weights: Path | None, folder: Path) -> None:
    methods = {name: peers.over_pairs(peers.CLASSICAL[name]) for name in names if name in peers.CLASSICAL}
    learned = {} if raft_weights is None else {"raft_small": Raft("raft_small", raft_weights)}
    score_all({**methods, **learned}, list(STUDIES.values()), None, False, folder)


def tabulate(folders: list[Path]) -> None:
    rows = [row for folder in folders for row in json.loads((folder / "observers.json").read_text())]
    lines = []
    for model in dict.fromkeys(row["model"] for row in rows):
        scores = [row["score"] for row in rows if row["model"] == model]
        cells = ("\N{EN DASH}" if score is None else f"{score:.2f}" for score in scores)
        lines.append([f"`{model}`", *cells, f"{mean_score(scores):.2f}"])
    table(["", *STUDIES, "mean"], lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    jobs = parser.add_subparsers(dest="job", required=True)
    jobs.add_parser("figures", help="recompute the shipped figures").add_argument("data_root", type=Path)
    jobs.add_parser("screens", help="the mean quick score on each screen").add_argument("models", nargs="+")
    jobs.add_parser("recalled", help="how the quick scores move with recalled parameters").add_argument(
        "model"
    )
    jobs.add_parser("table", help="the scores in these output folders").add_argument(
        "folders", type=Path, nargs="+"
    )
    scoring = jobs.add_parser("peers", help="score the classical methods, and RAFT-small")
    scoring.add_argument("output", type=Path)
    scoring.add_argument("--methods", nargs="*", default=list(peers.CLASSICAL))
    scoring.add_argument("--raft-small", type=Path, help="its weights")
    given = parser.parse_args()
    {
        "figures": lambda: write_figures(given.data_root),
        "screens": lambda: compare_screens(given.models),
        "recalled": lambda: vary_recalled(given.model),
        "table": lambda: tabulate(given.folders),
        "peers": lambda: score_peers(given.methods, given.raft_small, given.output),
    }[given.job]()


if __name__ == "__main__":
    main()
