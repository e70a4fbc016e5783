"""`neuromotion eval`: score a model on a benchmark."""

import math
from typing import Any

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf

from neuromotion.circuit import Model
from neuromotion.cli.failures import JobFailure
from neuromotion.cli.jobs import claim_output, job_lesions, job_model, model_facts, plain, print_table
from neuromotion.cli.lightning import heeding_signals, make_trainer
from neuromotion.cli.soundness import broken_output
from neuromotion.errors import InputError
from neuromotion.evaluation import evaluate
from neuromotion.io.atomic import write_json
from neuromotion.methods import FlowMethod, method_named
from neuromotion.report.scores import ScoreReport, score_table
from neuromotion.zoo.targets import call_target

METRICS_FORMAT_VERSION = 1


def job(config: DictConfig) -> None:
    if OmegaConf.is_missing(config.data, "root"):
        raise InputError("Say where the data set is, with data.root=<folder>.")
    if config.method is None:
        model: Model | FlowMethod = job_model(config)
        subject, lesions, facts = config.model.name, job_lesions(config), model_facts(config)
    else:
        if config.lesions or any(text.startswith("model") for text in HydraConfig.get().overrides.task):
            raise InputError(
                "eval scores a model or a method, not both. Leave out the model and its lesions."
            )
        model, subject, lesions = method_named(config.method, config.weights), config.method, None
        config.model, facts = None, {"method": subject}
    benchmark = call_target("data", plain(config.data))
    trainer = make_trainer(config, logger=False, enable_checkpointing=False)
    folder = claim_output(config, rank=trainer.global_rank, processes=trainer.world_size)
    report = ScoreReport()
    with heeding_signals(trainer):
        result = evaluate(model, benchmark, trainer, report.watch if config.report else None)
    if not trainer.is_global_zero:
        return
    result["sequences"] = {name: _without_nan(scores) for name, scores in result["sequences"].items()}
    name = type(benchmark).__name__.lower()
    about = {"model": subject, "lesions": lesions, "data": name}
    write_json(folder / "metrics.json", {"format_version": METRICS_FORMAT_VERSION, **about, **result})
    print_table(*score_table(result))
    print(result["averaging"])
    if config.report:
        facts = {**facts, "data": benchmark.root}
        report.write(folder / "report.html", f"{subject} on {name}", facts, result)
    print(f"Report: {folder / 'report.html'}" if config.report else f"Results: {folder}")
    if not result["mean"]:
        raise JobFailure(f"Nothing was scored: the ground truth in {benchmark.root} is empty or unknown.")
    if broken := [measure for measure, value in result["mean"].items() if not math.isfinite(value)]:
        raise broken_output(f"the output of {subject} (see {', '.join(broken)})")


def _without_nan(scores: dict[str, float]) -> dict[str, Any]:
    """A sequence may have nothing to score. Broken output is told from that by the means, which it spoils."""
    return {measure: None if math.isnan(value) else value for measure, value in scores.items()}
