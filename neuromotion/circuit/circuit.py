"""Stepping a circuit of areas through time."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

import torch
from torch import Tensor, nn

from neuromotion.areas import Area
from neuromotion.circuit.percept import State
from neuromotion.circuit.wiring import FRAME, RIGHT, Connection, evaluation_order, upstream
from neuromotion.errors import InputError, is_number, unknown_name
from neuromotion.ops import advect, resample
from neuromotion.ops.motif import add

Lesions = Iterable[str] | Mapping[str, float]
Populations = dict[str, Tensor]


class Circuit(nn.Module):
    """Areas and their connections. The wiring alone decides how often each area is computed:

    - an area that feeds a detector over time is computed once for each frame, and remembered;
    - any other area that no feedback reaches, once for each pair, on its earlier frame;
    - the rest, on every iteration.

    A circuit that compares two views and no frames steps on each frame, not on each pair.

    Args:
        areas: by name.
        connections: between them, and from "frame" and "right".
        lesions: areas or connections to silence, or a factor for each.

    Attributes:
        backprop_steps: gradients pass through this many of a frame's last iterations; by default all.
    """

    def __init__(
        self, areas: Mapping[str, Area], connections: Sequence[Connection], lesions: Lesions = ()
    ) -> None:
        super().__init__()
        self._order = evaluation_order(areas, connections)
        self.areas = nn.ModuleDict(areas)
        self.connections = tuple(connections)
        self.lesions = lesion_factors(lesions)
        known = [*areas, *(edge.name for edge in connections)]
        for name in self.lesions.keys() - known:
            raise unknown_name("lesion", name, known)

        detectors = {name for name, area in areas.items() if area.frames_seen > 1}
        fed_back = {edge.target for edge in connections if edge.feedback}
        compared = {
            edge.source for edge in connections if edge.target in detectors and edge.argument == "drive"
        }
        self.is_binocular = any(edge.source == RIGHT for edge in connections)
        self.steps_on_pairs = bool(detectors) or not self.is_binocular
        self._per_frame = upstream(compared, connections) | ({FRAME, RIGHT} if self.is_binocular else {FRAME})
        self._recurrent = {name for name in areas if upstream([name], connections) & fed_back}
        self._feedback_sources = {edge.source for edge in connections if edge.feedback}
        self._loop_sources = {edge.source for edge in connections if edge.feedback and not edge.last_frame}
        self.backprop_steps: float = math.inf
        self._detectors = detectors
        self._frames_kept = max(2, *(area.frames_seen for area in areas.values())) - 1
        self.see_every_frame(self._per_frame)

    def see_every_frame(self, names: Collection[str]) -> None:
        """Compute these areas once for each frame, and keep them in the state."""
        self._per_frame = self._per_frame | upstream(names, self.connections)
        if misplaced := self._per_frame & (self._recurrent | self._detectors):
            raise InputError(
                f"'{min(misplaced)}' is needed for each frame, so it must depend on that frame only."
            )

    def area(self, name: str) -> Area:
        """The area of that name."""
        if name not in self.areas:
            raise unknown_name("area", name, self.areas)
        area = self.areas[name]
        assert isinstance(area, Area)
        return area

    def values_per_pixel(self) -> float:
        """How many values the populations and the state hold for each pixel of a frame."""
        density = dict.fromkeys(self._per_frame, 1.0)
        for name in self._order:
            drives = (
                e.source
                for e in self.connections
                if e.target == name and e.argument == "drive" and not e.feedback
            )
            density[name] = max(density[source] for source in drives) / self.area(name).stride ** 2
        copies = {name: self._frames_kept + 1 if name in self._per_frame else 1 for name in self._order}
        held = sum(len(self.area(name).space) * density[name] * copies[name] for name in self._order)
        return held + max(self.area(name).scratch_channels * density[name] for name in self._order)

    def start(self, views: Populations) -> State:
        """The state after a clip's first frame (B, 1, H, W), which stands for all earlier ones too."""
        return State({name: (seen,) * self._frames_kept for name, seen in self._see(views).items()})

    def fits(self, state: State) -> bool:
        """Whether a circuit with these areas could have left `state`."""
        return (
            state.history.keys() == self._per_frame
            and len(state.history[FRAME]) == self._frames_kept
            and all(
                name in self.areas and x.shape[1] == len(self.area(name).space)
                for name, x in state.feedback.items()
            )
        )

    def forward(
        self,
        views: Populations,
        state: State,
        iterations: int,
        wanted: Collection[str],
        observe: Callable[[Populations], None] | None = None,
    ) -> tuple[Populations, State]:
        """Take in the next frame and iterate. `observe` sees the populations after each iteration.

        Areas that neither `wanted` nor the feedback depend on are left out.
        """
        needed = upstream([*wanted, *self._feedback_sources], self.connections) - self._per_frame
        looping = upstream(self._loop_sources, self.connections) - self._per_frame
        windows = {name: (*state.history[name], seen) for name, seen in self._see(views).items()}
        populations = {name: window[-2 if self.steps_on_pairs else -1] for name, window in windows.items()}
        feedback = state.feedback
        remembered = self._delayed_signals(feedback, views[FRAME], last_frame=True, new_frame=True)
        for iteration in range(iterations):
            delayed = remembered | self._delayed_signals(
                feedback, views[FRAME], False, new_frame=iteration == 0
            )
            # Dropping the last iteration's populations first lowers the peak memory.
            populations = {name: x for name, x in populations.items() if name not in self._recurrent}
            due = needed if observe is not None or iteration == iterations - 1 else looping
            if 0 < iteration == iterations - self.backprop_steps:
                populations = {
                    name: populations[name] for name in windows
                }  # the rest anew, now with gradients
            with torch.set_grad_enabled(
                torch.is_grad_enabled() and iteration >= iterations - self.backprop_steps
            ):
                for name in self._order:
                    if name in due and name not in populations:
                        populations[name] = self._evaluate(name, populations, delayed, windows)
            feedback = {name: populations[name] for name in self._feedback_sources & populations.keys()}
            if observe is not None:
                observe(populations)
        history = {name: window[1:] for name, window in windows.items()}
        return populations, State(history, feedback, state.steps + iterations, state.warned)

    def _see(self, views: Populations) -> Populations:
        populations = dict(views)
        for name in self._order:
            if name in self._per_frame:
                populations[name] = self._evaluate(name, populations, {}, {})
        return populations

    def _delayed_signals(
        self, feedback: Populations, frame: Tensor, last_frame: bool, new_frame: bool
    ) -> Populations:
        signals = {}
        for edge in self.connections:
            if (
                edge.feedback
                and edge.last_frame == last_frame
                and edge.source in feedback
                and self._strength(edge)
            ):
                signal = feedback[edge.source]
                if edge.follow_motion and new_frame:
                    u_px, v_px = self.area(edge.source).space.preferred.unbind(1)
                    rows, columns = (signal.shape[dim] / frame.shape[dim] for dim in (-2, -1))
                    signal = advect(signal, torch.stack([u_px * columns, v_px * rows], 1))
                signals[edge.name] = signal
        return signals

    def _evaluate(
        self,
        name: str,
        populations: Populations,
        delayed: Populations,
        windows: Mapping[str, Sequence[Tensor]],
    ) -> Tensor:
        area = self.area(name)
        inputs: dict[str, Any] = self._gather(name, populations, delayed)
        if area.frames_seen > 1:
            moments = [
                {key: window[t] for key, window in windows.items()} for t in range(-area.frames_seen, 0)
            ]
            inputs["drive"] = [self._gather(name, moment, {}, only="drive")["drive"] for moment in moments]
        activity = area(inputs.pop("drive"), **inputs)
        if activity.ndim != 4 or activity.shape[1] != len(area.space):
            raise InputError(
                f"Area '{name}' must return (B, {len(area.space)}, h, w), got {tuple(activity.shape)}."
            )
        return self._scaled(name, activity, self.lesions.get(name, 1))

    def _gather(
        self, name: str, populations: Populations, delayed: Populations, only: str | None = None
    ) -> Populations:
        """The summed input of each kind, under the name that `Area.forward` has for it."""
        inputs: Populations = {}
        for edge in self.connections:
            if (
                edge.target != name
                or only not in (None, edge.argument)
                or (edge.kind != "driving" and not self._strength(edge))
            ):
                continue
            signal = delayed.get(edge.name) if edge.feedback else populations[edge.source]
            if signal is not None:
                argument, signal = edge.argument, self._scaled(edge.source, signal, self._strength(edge))
                inputs[argument] = _add(inputs[argument], signal) if argument in inputs else signal
        return inputs

    def _strength(self, edge: Connection) -> float:
        return edge.gain * self.lesions.get(edge.name, 1)

    def _scaled(self, source: str, signal: Tensor, factor: float) -> Tensor:
        if not isinstance(factor, Tensor) and factor == 1:
            return signal
        return self.area(source).space.scaled(signal, factor) if source in self.areas else signal * factor


def _add(first: Tensor, second: Tensor) -> Tensor:
    finer = max(tuple(first.shape[-2:]), tuple(second.shape[-2:]))
    return add(resample(first, finer), resample(second, finer))


def lesion_factors(lesions: Lesions) -> dict[str, float]:
    """The factor of each lesioned name; a bare name is silenced."""
    if isinstance(lesions, str):
        lesions = [lesions]
    if not isinstance(lesions, Iterable):
        raise InputError(f"lesions must be a list of names, or a factor for each name, got {lesions!r}.")
    factors = dict(lesions) if isinstance(lesions, Mapping) else dict.fromkeys(map(str, lesions), 0.0)
    for name, factor in factors.items():
        if not is_number(factor) or not 0 <= factor < math.inf:
            raise InputError(f"The lesion of '{name}' needs a factor of 0 or more, got {factor!r}.")
    return factors
