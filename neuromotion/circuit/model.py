"""A circuit and its read-outs, run over a video."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import torch
from torch import Tensor, nn

from neuromotion.circuit.circuit import Circuit, Populations
from neuromotion.circuit.percept import Activity, Percept, State
from neuromotion.circuit.video import check_video, luminance
from neuromotion.circuit.wiring import FRAME
from neuromotion.errors import InputError, require_count
from neuromotion.readouts import Readout


class Model(nn.Module):
    """Video in, `Percept` out. `neuromotion.load` builds one from a config.

    Args:
        circuit: the areas and their wiring.
        readouts: by name; each gives some fields of the percept.
        first_iterations: steps of the circuit on a clip's first pair of frames.
        iterations: steps on each later pair.
    """

    _placement: Tensor

    def __init__(
        self,
        circuit: Circuit,
        readouts: Mapping[str, Readout],
        first_iterations: int = 1,
        iterations: int = 1,
    ) -> None:
        super().__init__()
        require_count(first_iterations=first_iterations, iterations=iterations)
        self.circuit = circuit
        self.readouts = nn.ModuleDict(readouts)
        self.first_iterations = first_iterations
        self.iterations = iterations
        self._read_areas = [readout.area for readout in readouts.values()]
        self.min_size_px = max(circuit.area(name).min_size_px for name in circuit.areas)
        # Follows .to() and .double(), and so tells where frames must go.
        self.register_buffer("_placement", torch.zeros(()), persistent=False)

    def forward(
        self,
        video: Tensor,
        right: Tensor | None = None,
        state: State | None = None,
        record: Iterable[str] = (),
        *,
        observe: Callable[[Populations], None] | None = None,
    ) -> Percept:
        """Watch a clip, or the next chunk of one.

        Args:
            video: (B, T, C, H, W) with C = 1 or 3 (RGB); uint8, or float in 0..1.
            right: the right view, for a stereo model.
            state: `Percept.state` of the chunk before.
            record: the areas whose activity to keep, on every iteration.
            observe: called after every iteration with each area's activity (B, N, h, w) by name.
                It lets you keep a few cells where a whole recording would not fit in memory.
        """
        record = [record] if isinstance(record, str) else list(dict.fromkeys(record))
        preferred = {name: self.circuit.area(name).space.preferred for name in record}
        self._check(video, right, state)
        frames = (luminance(frame, self._placement) for frame in video.unbind(1))
        if state is None:
            state = self.circuit.start(next(frames))

        fields, recordings = defaultdict(list), defaultdict(list)
        frame_of_step: list[int] = []

        def keep(populations: Populations) -> None:
            for name in record:
                recordings[name].append(populations[name])
            if observe is not None:
                observe(populations)

        for index, frame in enumerate(frames):
            frame_of_step += [index] * self._iterations(state)
            seen, state = self._step(frame, state, record, keep)
            for key, value in seen.items():
                fields[key].append(value)

        steps = torch.tensor(frame_of_step)
        activity = {
            name: Activity(torch.stack(recordings[name], 1), preferred[name], steps) for name in record
        }
        stacked: dict[str, Any] = {key: torch.stack(values, 1) for key, values in fields.items()}
        return Percept(**stacked, activity=activity, state=state)

    def readout(self, field: str) -> Readout:
        """The read-out that gives this field of the percept."""
        for readout in self.readouts.values():
            if isinstance(readout, Readout) and field in readout.fields:
                return readout
        raise InputError(f"This model gives no {field}.")

    def _iterations(self, state: State) -> int:
        return self.iterations if state.steps else self.first_iterations

    def _step(
        self, frame: Tensor, state: State, record: Sequence[str], observe: Callable[[Populations], None]
    ) -> tuple[dict[str, Tensor], State]:
        wanted = [*self._read_areas, *record]
        populations, state = self.circuit(frame, state, self._iterations(state), wanted, observe)
        seen = {}
        for area, readout in zip(self._read_areas, self.readouts.values(), strict=True):
            seen.update(readout(populations[area], frame.shape[-2:]))
        return seen, state

    def _check(self, video: Tensor, right: Tensor | None, state: State | None) -> None:
        check_video(video, self.min_size_px)
        if right is not None:
            raise InputError("This model sees one view only. Leave out 'right'.")
        if state is None:
            if video.shape[1] < 2:
                raise InputError("Motion needs at least 2 frames, got a single frame and no state.")
            return
        if not isinstance(state, State) or not self.circuit.fits(state):
            raise InputError("The state is not this model's. Pass the 'state' of its last Percept.")
        last = state.history[FRAME][-1]
        before, now = ((len(x), *x.shape[-2:]) for x in (last, video))
        if before != now:
            raise InputError(
                f"The state comes from a video of (B, H, W) = {before}, and this one is {now}. "
                "Pass state=None to start a new clip."
            )
