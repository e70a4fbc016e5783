"""`neuromotion run`: stream a clip through a model."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice

import torch
from omegaconf import DictConfig
from torch import Tensor
from tqdm import tqdm

from neuromotion.circuit.video import check_video
from neuromotion.cli.jobs import choose_device, claim_output, job_model, model_facts, plain
from neuromotion.errors import InputError
from neuromotion.io import open_clip, write_flow
from neuromotion.report.run import RunReport
from neuromotion.stimuli import Stimulus
from neuromotion.zoo.building import call_target


@dataclass(frozen=True)
class _Input:
    name: str
    frames: Iterator[Tensor]
    length: int | None
    frames_per_s: float | None = None
    true_flow: Tensor | None = None


def _open_input(config: DictConfig) -> _Input:
    if (config.input is None) == (config.get("stimulus") is None):
        raise InputError(
            "Give either input=<video, folder or glob> or stimulus=<name>; 'neuromotion list' has the names."
        )
    if config.input is not None:
        clip = open_clip(plain(config.input))
        return _Input(clip.name, iter(clip), clip.length, clip.frames_per_s)
    stimulus = call_target("stimulus", plain(config.stimulus))
    if not isinstance(stimulus, Stimulus):
        raise InputError(f"stimulus._target_ must return a Stimulus, got {type(stimulus).__name__}.")
    name = config.stimulus._target_.rpartition(".")[2]
    return _Input(name, iter(stimulus.frames), len(stimulus.frames), true_flow=stimulus.flow)


@torch.no_grad()
def job(config: DictConfig) -> None:
    device = choose_device(config.device)
    model = job_model(config).to(device)
    if config.right is not None:
        raise InputError("This model sees one view only. Leave out 'right'.")
    source = _open_input(config)
    opening = list(islice(source.frames, 2))
    if len(opening) < 2:
        raise InputError(f"Motion needs at least 2 frames, but {source.name} has only one.")
    check_video(torch.stack(opening)[None], model.min_size_px)
    report = RunReport(model, opening, plain(config.probes)) if config.report else None
    folder = claim_output(config)

    state, earlier = None, opening[0]
    pairs = tqdm(chain(opening[1:], source.frames), total=source.length and source.length - 1, unit="frame")
    done = 0
    try:
        for frame in pairs:
            chunk = frame[None] if done else torch.stack(opening)
            percept = model(chunk[None], state=state, observe=report.observe if report else None)
            if percept.flow is not None:
                write_flow(folder / "flow" / f"{done:06d}.flo", percept.flow[0, -1])
            if report:
                report.add(
                    done, earlier, percept, None if source.true_flow is None else source.true_flow[done]
                )
            state, earlier, done = percept.state, frame, done + 1
    finally:
        # A clip that breaks off still gets the report of what was seen.
        pairs.close()
        if report and done:
            size = f"{done + 1} frames of {earlier.shape[2]}x{earlier.shape[1]}"
            facts = {**model_facts(config), "input": f"{source.name}, {size}", "device": device}
            report.write(
                folder / "report.html", f"{config.model.name} on {source.name}", facts, source.frames_per_s
            )
    print(f"Report: {folder / 'report.html'}" if report else f"Results: {folder}")
