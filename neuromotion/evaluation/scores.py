"""Averaging errors over pixels and sequences, in one process or many."""

from collections.abc import Mapping, Sequence
from typing import Any

import torch
from torch import Tensor
from torchmetrics import Metric

AVERAGING = (
    "A sequence's figure is the mean over its known pixels, or for a mask over its frames. "
    "'mean' weighs every sequence alike; 'pooled' weighs every pixel or frame alike."
)


class SequenceMeans(Metric):
    """The mean of each named error for each sequence."""

    full_state_update = False
    sums: Tensor
    counts: Tensor

    def __init__(self, sequences: Sequence[str], measures: Sequence[str]) -> None:
        super().__init__()
        self.sequences = list(sequences)
        self.measures = list(measures)
        for name in ("sums", "counts"):
            self.add_state(name, torch.zeros(len(sequences), len(measures)), dist_reduce_fx="sum")

    def update(self, sequence: str, errors: Mapping[str, Tensor]) -> None:
        row = self.sequences.index(sequence)
        for name, values in errors.items():
            self.sums[row, self.measures.index(name)] += float(values.sum())
            self.counts[row, self.measures.index(name)] += values.numel()

    def compute(self) -> dict[str, Any]:
        sums, counts = self.sums.cpu().double(), self.counts.cpu().double()

        def named(values: Tensor) -> dict[str, float]:
            triples = zip(self.measures, values.tolist(), counts.sum(0), strict=True)
            return {name: value for name, value, count in triples if count}

        means = sums / counts
        return {
            "sequences": {name: named(row) for name, row in zip(self.sequences, means, strict=True)},
            "mean": named(means.masked_fill(counts == 0, 0).sum(0) / (counts > 0).sum(0)),
            "pooled": named(sums.sum(0) / counts.sum(0)),
        }
