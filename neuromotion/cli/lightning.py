"""A Lightning trainer from the `trainer` config."""

import logging
import warnings
from typing import Any

import pytorch_lightning as pl
from omegaconf import DictConfig
from pytorch_lightning.callbacks import TQDMProgressBar
from pytorch_lightning.utilities.exceptions import MisconfigurationException

from neuromotion.cli.jobs import choose_device, plain
from neuromotion.errors import InputError

# Advice that does not apply here, and Lightning's own use of a deprecated PyTorch class.
_NOISE = (
    ".*does not have many workers.*",
    r".*isinstance\(treespec, LeafSpec\).*",
    ".*GPU available but not used.*",
)


def make_trainer(config: DictConfig, batches_per_refresh: int = 1, **settings: Any) -> pl.Trainer:
    """`config.trainer` wins over `settings`; `config.device`, unless "auto", over its accelerator."""
    for package in ("pytorch_lightning", "lightning_fabric"):
        logging.getLogger(package).setLevel(logging.WARNING)
    for message in _NOISE:
        warnings.filterwarnings("ignore", message)
    settings = {
        "enable_model_summary": False,
        "use_distributed_sampler": False,
        **settings,
        **plain(config.trainer),
    }
    if config.device != "auto":
        device = choose_device(config.device)
        settings["accelerator"] = device.type
        if device.index is not None and device.type == "cuda":
            settings["devices"] = [device.index]
    if settings.get("enable_progress_bar", True):
        settings["callbacks"] = [
            *settings.get("callbacks", []),
            TQDMProgressBar(refresh_rate=batches_per_refresh),
        ]
    try:
        return pl.Trainer(**settings)
    except (MisconfigurationException, TypeError, ValueError) as error:
        raise InputError(f"trainer: {error} Try trainer=cpu.") from None
