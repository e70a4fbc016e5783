"""Fair timing on a shared machine, and a clip to time on."""

import statistics
import time
from collections.abc import Callable, Mapping
from itertools import count

import numpy as np
import skimage.data
import torch
from scipy import ndimage
from torch import Tensor

from neuromotion import Model

Task = Callable[[], object]


def median_times_ms(tasks: Mapping[str, Task], rounds: int) -> dict[str, float]:
    """Tasks take turns, so that a change in the machine's load meets them all alike."""
    times: dict[str, list[float]] = {name: [] for name in tasks}
    for _ in range(rounds):
        for name, task in tasks.items():
            task()  # warms the caches, and lets the other task's threads go to sleep
            for _ in range(2):
                start = time.perf_counter()
                task()
                times[name].append(1000 * (time.perf_counter() - start))
    return {name: statistics.median(values) for name, values in times.items()}


def photograph_clip(width: int, height: int, frames: int = 6) -> Tensor:
    """(T, 1, H, W) uint8: a patch of gravel that moves over a panning photograph."""
    scene = np.tile(ndimage.zoom(skimage.data.camera(), 0.75, order=1), (4, 6))
    clip = np.stack([scene[t : t + height, 2 * t : 2 * t + width] for t in range(frames)])
    for t, frame in enumerate(clip):
        left = width // 2 + 3 * t
        frame[height // 4 : height // 2, left : left + width // 4] = skimage.data.gravel()[
            : height // 2 - height // 4, : width // 4
        ]
    return torch.from_numpy(clip)[:, None]


def next_frame(model: Model, clip: Tensor) -> Task:
    """A task that gives a running model one more frame; the clip plays to and fro."""
    views = [clip[None], clip[None].roll(-5, -1)][: 1 + model.circuit.is_binocular]
    state = model(*(view[:, :2] for view in views)).state
    order = [*range(2, len(clip)), *range(len(clip) - 2, -1, -1), 1]
    steps = count()

    def step() -> None:
        nonlocal state
        time = order[next(steps) % len(order)]
        state = model(*(view[:, time : time + 1] for view in views), state=state).state

    return step
