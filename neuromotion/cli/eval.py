"""`neuromotion eval`: score a model on a benchmark."""

from omegaconf import DictConfig, OmegaConf

from neuromotion.cli.jobs import claim_output, job_model, model_facts, plain, print_table
from neuromotion.cli.lightning import make_trainer
from neuromotion.errors import InputError
from neuromotion.evaluation import evaluate
from neuromotion.io.atomic import write_json
from neuromotion.report.scores import ScoreReport, score_table
from neuromotion.zoo.building import call_target

METRICS_FORMAT_VERSION = 1


def job(config: DictConfig) -> None:
    if OmegaConf.is_missing(config.data, "root"):
        raise InputError("Say where the data set is, with data.root=<folder>.")
    model = job_model(config)
    benchmark = call_target("data", plain(config.data))
    trainer = make_trainer(config, logger=False, enable_checkpointing=False)
    folder = claim_output(config)
    report = ScoreReport()
    result = evaluate(model, benchmark, trainer, report.watch if config.report else None)
    if not trainer.is_global_zero:
        return
    name = type(benchmark).__name__.lower()
    about = {"model": config.model.name, "lesions": plain(config.lesions), "data": name}
    write_json(folder / "metrics.json", {"format_version": METRICS_FORMAT_VERSION, **about, **result})
    print_table(*score_table(result))
    print(result["averaging"])
    if config.report:
        facts = {**model_facts(config), "data": benchmark.root}
        report.write(folder / "report.html", f"{config.model.name} on {name}", facts, result)
    print(f"Report: {folder / 'report.html'}" if config.report else f"Results: {folder}")
