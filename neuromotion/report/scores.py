"""The report of an evaluation."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from neuromotion.circuit import Percept
from neuromotion.report.colours import flow_to_rgb, map_to_rgb, top_speed
from neuromotion.report.page import Page, encode
from neuromotion.report.plots import new_figure, show
from neuromotion.report.reel import shrink

_MOST_PICTURES = 24
_LARGEST_SHOWN_ERROR_PX = 3


def score_table(result: Mapping[str, Any]) -> tuple[list[str], list[list[object]]]:
    """The header and the rows: each sequence, then the averages."""
    rows = [*result["sequences"].items(), ("mean", result["mean"]), ("pooled", result["pooled"])]
    measures = list(result["measures"])
    return ["sequence", *measures], [[name, *(scores.get(key) for key in measures)] for name, scores in rows]


class ScoreReport:
    """Keeps a picture of the first case of each sequence; pass `watch` to `evaluate`."""

    def __init__(self) -> None:
        self._pictures: dict[str, bytes] = {}

    def watch(self, case: Mapping[str, Any], percept: Percept) -> None:
        if case["sequence"] not in self._pictures and len(self._pictures) < _MOST_PICTURES:
            self._pictures[case["sequence"]] = encode(_draw_case(case, percept))

    def write(self, path: Path, title: str, facts: Mapping[str, object], result: Mapping[str, Any]) -> None:
        page = Page(title, {**facts, **result["measures"]})
        page.table(*score_table(result))
        page.paragraph(result["averaging"])
        for sequence, picture in self._pictures.items():
            page.figure(picture, sequence)
        page.write(path)


def _draw_case(case: Mapping[str, Any], percept: Percept) -> Figure:
    height, width = case["video"].shape[-2:]
    figure, (axes,) = new_figure(1, 4, 2.8, 2.8 * min(height / width, 1.5) + 0.35)
    assert percept.flow is not None
    flow, truth = percept.flow[0, -1].cpu(), case["flow"].cpu()
    scale = top_speed(truth)
    show(axes[0], shrink(case["video"][-2, 0]).float(), "input", cmap="gray", vmin=0, vmax=1)
    show(axes[1], flow_to_rgb(shrink(flow), scale), f"flow, saturated at {scale:.1f} px")
    show(axes[2], flow_to_rgb(shrink(truth), scale), "truth")
    error = shrink((flow - truth).norm(dim=0))
    show(axes[3], map_to_rgb(error, 0, _LARGEST_SHOWN_ERROR_PX), f"error, 0 to {_LARGEST_SHOWN_ERROR_PX} px")
    return figure
