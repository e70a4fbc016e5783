"""Running a model over a benchmark with Lightning."""

from collections.abc import Callable
from typing import Any

import pytorch_lightning as pl
from torch import Tensor
from torch.utils.data import DataLoader

from neuromotion.circuit import Model, Percept
from neuromotion.data import Benchmark
from neuromotion.errors import InputError
from neuromotion.evaluation.errors import MEANINGS, disparity_errors, flow_errors
from neuromotion.evaluation.masks import mask_scores, occlusion_scores
from neuromotion.evaluation.scores import AVERAGING, SequenceMeans

Watcher = Callable[[dict[str, Any], Percept], None]


class _Evaluator(pl.LightningModule):
    def __init__(self, model: Model, benchmark: Benchmark, watch: Watcher | None) -> None:
        super().__init__()
        self.model = model
        self.benchmark = benchmark
        self.watch = watch
        self.scores = SequenceMeans(benchmark.sequences, list(MEANINGS))
        self.result: dict[str, Any] = {}

    def test_dataloader(self) -> DataLoader[dict[str, Any]]:
        # Not DistributedSampler, which repeats cases to give every process equally many.
        own_share = range(self.global_rank, len(self.benchmark), self.trainer.world_size)
        return DataLoader(self.benchmark, batch_size=None, sampler=own_share or [0])

    def test_step(self, case: dict[str, Any]) -> None:
        if self.global_rank >= len(self.benchmark):
            return  # Lightning needs a batch in every process
        percept = self.model(case["video"][None], case["right"][None] if "right" in case else None)
        self.scores.update(case["sequence"], self._errors(percept, case))
        if self.watch is not None:
            self.watch(case, percept)

    def on_test_epoch_end(self) -> None:
        self.result = self.scores.compute()

    def _errors(self, percept: Percept, case: dict[str, Any]) -> dict[str, Tensor]:
        field = self.benchmark.scores
        if field == "segments":
            return mask_scores(getattr(percept, field)[0], case[field])
        estimate, truth = getattr(percept, field)[0, -1], case[field]
        errors = (
            flow_errors(estimate, truth)
            if field == "flow"
            else disparity_errors(estimate, truth, case["visible"])
        )
        if percept.occlusion is not None and "occluded" in case:
            errors |= occlusion_scores(percept.occlusion[0, -1], case["occluded"])
        true_values = truth.reshape(-1, truth.shape[-2:].numel()).T
        covered = self.model.readout(field).space.covers(true_values[true_values.isfinite().all(1)])
        return {**errors, "beyond_range": 100.0 * ~covered}


def evaluate(
    model: Model, benchmark: Benchmark, trainer: pl.Trainer | None = None, watch: Watcher | None = None
) -> dict[str, Any]:
    """Score `model`: the errors under "sequences", "mean" and "pooled", and what they mean.

    Args:
        trainer: where to run; by default on the CPU, in silence. Give it `use_distributed_sampler=False`.
        watch: called with each case and its percept.
    """
    if not model.gives(benchmark.scores):
        raise InputError(
            f"This benchmark scores {benchmark.scores}, which the model does not give. Choose another model."
        )
    trainer = trainer or pl.Trainer(accelerator="cpu", barebones=True, use_distributed_sampler=False)
    evaluator = _Evaluator(model, benchmark, watch)
    trainer.test(evaluator, verbose=False)
    measures = {name: MEANINGS[name] for name in evaluator.result["mean"]}
    return {"measures": measures, "averaging": AVERAGING, **evaluator.result}
