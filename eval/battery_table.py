"""The tables of docs/laboratory.md, from the output folders of `battery robust=true`."""

import argparse
import json
from pathlib import Path
from statistics import fmean
from typing import Any

from benchmark import table

from neuromotion.lab import PHENOMENA

Row = dict[str, Any]
_NONE = "\N{EN DASH}"


def value(row: Row) -> str:
    if row["passed"] is None:
        return _NONE
    text = "none" if row["measured"] is None else f"{row['measured']:.2f}"
    return f"**{text}**" if row["passed"] else text


def share(row: Row) -> str:
    return _NONE if row["passed"] is None else f"{100 * row['robust_share']:.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+")
    models: dict[str, dict[str, Row]] = {}
    for folder in parser.parse_args().folders:
        for row in json.loads((folder / "battery.json").read_text()):
            models.setdefault(row["model"], {})[row["phenomenon"]] = row
    groups = {
        "first 14": [name for name, x in PHENOMENA.items() if not x.in_degrees],
        "classic 8": [name for name, x in PHENOMENA.items() if x.in_degrees],
    }
    totals = {
        value: lambda rows: str(sum(bool(row["passed"]) for row in rows)),
        share: lambda rows: f"{100 * fmean(row.get('robust_share', 0) for row in rows):.0f}",
    }
    viewed = {name: own for name, own in models.items() if any("robust_share" in x for x in own.values())}
    for (cell, total), shown in zip(totals.items(), (models, viewed), strict=True):
        lines = []
        for title, names in groups.items():
            lines += [
                [name.replace("_", " "), *(cell(own[name]) for own in shown.values())] for name in names
            ]
            lines.append([f"**{title}**", *(total([own[name] for name in names]) for own in shown.values())])
        table(["", *(f"`{name}`" for name in shown)], lines)


if __name__ == "__main__":
    main()
