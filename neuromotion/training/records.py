"""What a training run leaves behind: checkpoints and a table of its epochs."""

import io
import math
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pytorch_lightning as pl
import torch
from pytorch_lightning.callbacks import Checkpoint
from pytorch_lightning.plugins import TorchCheckpointIO

from neuromotion.errors import InputError
from neuromotion.io.atomic import write_atomically
from neuromotion.io.tables import as_csv
from neuromotion.zoo.weights import read_checkpoint


class SafeCheckpoints(TorchCheckpointIO):
    """Written atomically, and read with `weights_only=True`."""

    def save_checkpoint(self, checkpoint: dict[str, Any], path: Any, storage_options: Any = None) -> None:
        buffer = io.BytesIO()
        torch.save(checkpoint, buffer)
        write_atomically(path, buffer.getvalue())

    def load_checkpoint(self, path: Any, *_: Any, **__: Any) -> dict[str, Any]:
        return read_checkpoint(Path(path))


class EpochRecords(Checkpoint):
    """After each epoch: metrics.csv, checkpoints/epoch_007.ckpt in place of the one before, and last.ckpt.

    The table and the `recipe` travel in the checkpoint, so a resumed run has the whole history.
    A run that turns NaN stops before it replaces its last sound checkpoint.
    """

    def __init__(self, folder: Path, recipe: dict[str, Any]) -> None:
        self.folder = folder
        self.recipe = recipe
        self.rows: list[dict[str, float]] = []

    def on_train_batch_end(self, trainer: pl.Trainer, training: pl.LightningModule, *_: Any) -> None:
        if not torch.stack([weight.isfinite().all() for weight in training.parameters()]).all():
            raise _diverged(trainer, "a weight")

    def on_train_epoch_end(self, trainer: pl.Trainer, _: pl.LightningModule) -> None:
        measures = {name: float(value) for name, value in sorted(trainer.callback_metrics.items())}
        for name, value in measures.items():
            if not math.isfinite(value):
                raise _diverged(trainer, name)
        self.rows.append({"epoch": trainer.current_epoch, "step": trainer.global_step, **measures})
        last = self.folder / "checkpoints" / "last.ckpt"
        trainer.save_checkpoint(last, weights_only=False)
        if trainer.is_global_zero:
            write_atomically(last.with_name(f"epoch_{trainer.current_epoch:03d}.ckpt"), last.read_bytes())
            last.with_name(f"epoch_{trainer.current_epoch - 1:03d}.ckpt").unlink(missing_ok=True)
            self.write_table()

    def write_table(self) -> None:
        write_atomically(self.folder / "metrics.csv", as_csv(self.rows).encode())

    def on_save_checkpoint(self, _: pl.Trainer, __: pl.LightningModule, checkpoint: dict[str, Any]) -> None:
        checkpoint.update(epochs=self.rows, recipe=self.recipe, release=version("neuromotion"))

    def on_load_checkpoint(self, _: pl.Trainer, __: pl.LightningModule, checkpoint: dict[str, Any]) -> None:
        self.rows = checkpoint["epochs"]


def _diverged(trainer: pl.Trainer, what: str) -> InputError:
    return InputError(
        f"Training stopped in epoch {trainer.current_epoch}: {what} is NaN or infinite. "
        "Lower training.learning_rate, or check the model's settings and the data."
    )
