"""`neuromotion run`: stream a clip through a model."""

from collections import Counter
from collections.abc import Callable
from itertools import chain, islice
from pathlib import Path

import torch
from omegaconf import DictConfig
from torch import Tensor
from tqdm import tqdm

from neuromotion.circuit import Percept
from neuromotion.cli.inputs import open_input
from neuromotion.cli.jobs import choose_device, claim_output, job_model, model_facts, plain
from neuromotion.errors import InputError
from neuromotion.io import write_disparity, write_flow
from neuromotion.report.run import SHOWN_FIELDS, RunReport

_WRITERS: dict[str, tuple[str, Callable[[Path, Tensor], None]]] = {
    "flow": (".flo", write_flow),
    "disparity": (".pfm", write_disparity),
}


class _ResultFiles:
    """Writes <field>/000000.<suffix> and on."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._written: Counter[str] = Counter()

    def add(self, percept: Percept) -> None:
        for field, (suffix, write) in _WRITERS.items():
            for values in () if getattr(percept, field) is None else getattr(percept, field)[0]:
                write(self._folder / field / f"{self._written[field]:06d}{suffix}", values)
                self._written[field] += 1


@torch.no_grad()
def job(config: DictConfig) -> None:
    device = choose_device(config.device)
    model = job_model(config).to(device)
    source = open_input(config, model.circuit.is_binocular)
    lag = int(model.circuit.steps_on_pairs)
    opening = list(islice(source.views, 1 + lag))
    if len(opening) <= lag:
        raise InputError(f"Motion needs at least 2 frames, but {source.name} has only one.")
    model.check(*(torch.stack(frames)[None] for frames in zip(*opening, strict=True)))
    report = (
        RunReport(model, [views[0] for views in opening], plain(config.probes)) if config.report else None
    )
    folder = claim_output(config)
    files = _ResultFiles(folder)

    state, shown, done = None, opening[0], 0
    chunks = tqdm(
        chain([opening], ([views] for views in source.views)),
        total=source.length and source.length - lag,
        unit="frame",
    )
    try:
        for chunk in chunks:
            clips = (torch.stack(frames)[None] for frames in zip(*chunk, strict=True))
            percept = model(*clips, state=state, observe=report.observe if report else None)
            files.add(percept)
            shown = shown if lag else chunk[-1]
            if report:
                fields = {
                    name: x[0, -1] for name in SHOWN_FIELDS if (x := getattr(percept, name)) is not None
                }
                if source.true_flow is not None and "flow" in fields:
                    fields["true flow"] = source.true_flow[done]
                report.add(done, shown[0], fields | {"right view": view[0] for view in shown[1:]})
            state, shown, done = percept.state, chunk[-1], done + 1
    finally:
        # A clip that breaks off still gets the report of what was seen.
        chunks.close()
        if report and done:
            size = f"{done + lag} frames of {shown[0].shape[2]}x{shown[0].shape[1]}"
            facts = {**model_facts(config), "input": f"{source.name}, {size}", "device": device}
            report.write(
                folder / "report.html",
                f"{config.model.name} on {Path(source.name).name}",
                facts,
                source.frames_per_s,
            )
    print(f"Report: {folder / 'report.html'}" if report else f"Results: {folder}")
