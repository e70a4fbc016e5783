"""The report of a model's run over one clip."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from torch import Tensor

from neuromotion.circuit import Model, Percept
from neuromotion.ops import resample
from neuromotion.report.arrows import draw_arrows
from neuromotion.report.colours import flow_to_rgb, grey_to_rgb, map_to_rgb, overlay, top_speed
from neuromotion.report.page import Page, Picture
from neuromotion.report.plots import colour_wheel
from neuromotion.report.probes import Place, VelocityProbes, telling_places
from neuromotion.report.reel import Reel


class RunReport:
    """Watches a run: pass `observe` to the model, and each frame's percept to `add`.

    Args:
        opening: the clip's first two frames, each (1, H, W).
        places: where to probe velocity space; by default on two edges and a corner.
    """

    def __init__(
        self, model: Model, opening: Sequence[Tensor], places: Sequence[Place] | None = None
    ) -> None:
        self._reel = Reel()
        self._model = model
        self._maps: dict[str, Tensor] = {}
        readout = model.readout("flow")
        self._probed_area = readout.area
        self._probes = VelocityProbes(opening[0], readout.space, places or telling_places(*opening))

    def observe(self, populations: Mapping[str, Tensor]) -> None:
        self._probes.observe(populations[self._probed_area])
        circuit = self._model.circuit
        self._maps = {
            name: activity[:1].sum(1, keepdim=True)
            for name, activity in populations.items()
            if name in circuit.areas and len(circuit.area(name).space) == 1
        }

    def add(self, number: int, frame: Tensor, percept: Percept, true_flow: Tensor | None = None) -> None:
        """Frame `number` (1, H, W), and a percept whose last entry belongs to it."""
        maps = {"input": frame[0]}
        for field in ("flow", "confidence"):
            if (values := getattr(percept, field)) is not None:
                maps[field] = values[0, -1]
        if true_flow is not None:
            maps["true flow"] = true_flow
        for name, activity in self._maps.items():
            maps[f"area {name}"] = resample(activity, frame.shape[1:])[0, 0]
        self._reel.add(number, maps)

    def write(self, path: Path, title: str, facts: Mapping[str, object], frames_per_s: float | None) -> None:
        page = Page(title, facts)
        reel = self._reel
        if reel.step > 1:
            page.paragraph(f"One frame in {reel.step} is shown; the result files hold every frame.")
        panels: dict[str, Iterable[Picture]] = {"Input": map(grey_to_rgb, reel["input"])}
        legends: dict[str, Picture] = {}
        self._add_flow(panels, legends)
        self._add_maps(panels)
        rate = frames_per_s / reel.step if frames_per_s else 4
        page.player(panels, legends, list(reel.frames), min(max(rate, 2), 30))
        page.heading("Velocity space over iterations")
        page.figure(
            self._probes.draw(),
            f"Activity of {self._probed_area} at fixed places; dark is active, the cross is standstill. "
            "A ridge is an edge whose motion is ambiguous, a spot is one velocity.",
        )
        page.write(path)

    def _add_flow(self, panels: dict[str, Iterable[Picture]], legends: dict[str, Picture]) -> None:
        reel = self._reel
        flows = reel["flow"]
        scale = top_speed(reel["true flow" if "true flow" in reel else "flow"])
        confidences = reel["confidence"] if "confidence" in reel else [None] * len(flows)
        panels["Flow"] = (flow_to_rgb(flow, scale) for flow in flows)
        panels["Flow as arrows"] = map(draw_arrows, reel["input"], flows, confidences, [scale] * len(flows))
        if "true flow" in reel:
            panels["True flow"] = (flow_to_rgb(flow, scale) for flow in reel["true flow"])
        if "confidence" in reel:
            top = float(reel["confidence"].max())
            panels[f"Confidence, from 0 (black) to {top:.2g}"] = (
                map_to_rgb(c, 0, top) for c in confidences if c is not None
            )
        legends["Colours of the flow, the same for the whole clip"] = colour_wheel(scale)

    def _add_maps(self, panels: dict[str, Iterable[Picture]]) -> None:
        for name in self._maps:
            activity = self._reel[f"area {name}"].float()
            top = float(activity.max())
            title = f"Area {name}, orange at {top:.2g}" if top > 0 else f"Area {name}, silent"
            panels[title] = map(overlay, self._reel["input"], activity / max(top, 1e-12))
