"""`evaluate` as a guest in the caller's process."""

import logging
import math
import signal
import sys
import warnings

import fakes
import pytest
import pytorch_lightning as pl
import torch

import neuromotion as nm
from neuromotion.data import Middlebury
from neuromotion.evaluation import evaluate


@pytest.fixture
def benchmark(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Middlebury(fakes.middlebury(tmp_path / "set"))


@pytest.fixture
def model():
    return nm.load("bayerl2004", "spaces.velocity.max_speed_px=2", "+trainable.areas.mt.sigma_px=[2,9]")


def trainer(**settings):
    return pl.Trainer(accelerator="cpu", barebones=True, use_distributed_sampler=False, **settings)


def process_state():
    levels = [logging.getLogger(name).level for name in ("pytorch_lightning", "lightning_fabric")]
    handlers = [signal.getsignal(number) for number in signal.valid_signals()]
    return levels, handlers, list(warnings.filters), torch.get_default_dtype(), sys.stdin.closed


def test_it_is_silent_and_leaves_no_trace(model, benchmark, capfd, caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("pytorch_lightning"), "handlers", [caplog.handler])
    caplog.set_level(logging.INFO, "pytorch_lightning")
    model(fakes.video())  # loads the kernels, whose libraries add warning filters
    before, during = process_state(), []
    evaluate(model, benchmark, watch=lambda *_: during.append(process_state()[1]))
    assert (*capfd.readouterr(), caplog.text) == ("", "", "")
    assert process_state() == before
    assert during == [before[1]] * 2


def test_ctrl_c_comes_through_and_the_model_is_as_it_was(model, benchmark):
    def ctrl_c(*_):
        raise KeyboardInterrupt

    model.requires_grad_().train().readouts.eval()
    model(fakes.video(2)).flow.sum().backward()

    def model_state():
        tensors = [*model.parameters(), *model.buffers(), *(x.grad for x in model.parameters())]
        return [x.training for x in model.modules()], [(x.dtype, x.data_ptr()) for x in tensors]

    given = trainer(precision=64)
    before = process_state(), model_state()
    with pytest.raises(KeyboardInterrupt):
        evaluate(model, benchmark, given, ctrl_c)
    assert (process_state(), model_state()) == before
    assert math.isfinite(evaluate(model, benchmark, given)["mean"]["epe"])


@pytest.mark.parametrize("own_trainer", [False, True])
def test_a_checkpoint_that_another_slurm_job_left_is_not_read(
    model, benchmark, tmp_path, monkeypatch, own_trainer
):
    expected = evaluate(model, benchmark)
    (tmp_path / "hpc_ckpt_1.ckpt").write_text("another job's")
    monkeypatch.setenv("SLURM_NTASKS", "1" if own_trainer else "4")
    assert evaluate(model, benchmark, trainer() if own_trainer else None) == expected


@pytest.mark.parametrize(("precision", "tolerance"), [("bf16-mixed", 0), (64, 1e-3)])
def test_other_precisions_give_the_same_scores(model, benchmark, precision, tolerance):
    scores = evaluate(model, benchmark, trainer(precision=precision))["mean"]
    assert scores == pytest.approx(evaluate(model, benchmark)["mean"], abs=tolerance)


@pytest.mark.parametrize("precision", ["16-true", "bf16-true"])
def test_half_precision_is_refused(model, benchmark, precision):
    with pytest.raises(nm.InputError, match="precision=32"):
        evaluate(model, benchmark, trainer(precision=precision))
