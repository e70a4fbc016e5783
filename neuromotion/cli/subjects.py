"""Who takes part in `battery` and `observers`: a model, a method, both, or else every shipped model."""

from typing import Any

from omegaconf import DictConfig
from torch import nn

from neuromotion.cli.jobs import choose_device, job_model
from neuromotion.cli.soundness import OutputCheck
from neuromotion.errors import InputError
from neuromotion.methods import method_named
from neuromotion.zoo import list_models, load


def job_subjects(config: DictConfig) -> tuple[dict[str, Any], OutputCheck]:
    """By name, and what watches their output. Without a model, `weights` are the method's."""
    device, check, has_model = choose_device(config.device), OutputCheck(), config.get("model") is not None
    if not has_model and (config.lesions or (config.weights and config.method is None)):
        raise InputError("lesions and weights belong to one model. Name it with model=...")
    models = {config.model.name: job_model(config)} if has_model else {}
    if not has_model and config.method is None:
        models = {name: load(name) for name in list_models()}
    subjects: dict[str, Any] = {name: check.watch_model(name, x.to(device)) for name, x in models.items()}
    if config.method is not None:
        method = method_named(config.method, None if has_model else config.weights)
        method = method.to(device) if isinstance(method, nn.Module) else method
        subjects[config.method] = check.watch_method(config.method, method)
    return subjects, check
