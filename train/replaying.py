"""Computing a model's early areas only once for each pair of frames, while later constants are searched."""

from collections.abc import Callable
from functools import partial
from typing import Any

from torch import Tensor

from neuromotion import Model, State
from neuromotion.circuit.wiring import FRAME, upstream


class Replay:
    """Remembers the activity of `areas`, and of all that they depend on. No feedback may reach those."""

    def __init__(self, *areas: str) -> None:
        self._areas, self._pair = areas, 0
        self._known: dict[tuple[str, int], Tensor] = {}

    def serve(self, model: Model) -> Model:
        model.circuit.register_forward_pre_hook(lambda _, arguments: self._look_at(*arguments[:2]))
        for name in upstream(self._areas, model.circuit.connections) - {FRAME}:
            area = model.circuit.area(name)
            vars(area)["forward"] = partial(self._activity, name, area.forward)
        return model

    def _look_at(self, views: dict[str, Tensor], state: State) -> None:
        self._pair = hash(tuple(x.numpy().tobytes() for x in (state.history[FRAME][-1], views[FRAME])))

    def _activity(self, name: str, forward: Callable[..., Tensor], *inputs: Any, **named: Any) -> Tensor:
        if (name, self._pair) not in self._known:
            self._known[name, self._pair] = forward(*inputs, **named)
        return self._known[name, self._pair]
