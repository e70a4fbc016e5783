import pytest
import torch

import neuromotion as nm
from neuromotion.data import Middlebury, Yosemite
from neuromotion.evaluation import evaluate, flow_errors
from neuromotion.evaluation.scores import SequenceMeans


def test_errors_by_hand():
    flow = torch.tensor([[1.0, 104.0, 4.0, 9.0], [0.0, 0.0, 0.0, 9.0]])[:, None]
    truth = torch.tensor([[0.0, 100.0, 0.0, torch.nan], [1.0, 0.0, 0.0, 0.0]])[:, None]
    errors = flow_errors(flow, truth)
    assert errors["epe"].tolist() == pytest.approx([2**0.5, 4, 4])
    assert errors["ae"][0] == pytest.approx(60)
    assert errors["fl"].tolist() == [0, 0, 100]


def test_mean_weighs_sequences_and_pooled_weighs_pixels():
    scores = SequenceMeans(["a", "b"], ["epe"])
    scores.update("a", {"epe": torch.ones(3)})
    scores.update("b", {"epe": torch.full((1,), 5.0)})
    result = scores.compute()
    assert (result["mean"], result["pooled"]) == ({"epe": 3}, {"epe": 2})


def test_bayerl2004_on_real_frames(real_data):
    model = nm.load("bayerl2004")
    limits = {"Dimetrodon": 0.25, "RubberWhale": 0.25, "Grove2": 0.40}
    scores = evaluate(model, Middlebury(real_data / "middlebury-flow", list(limits)))["sequences"]
    assert {name: score["epe"] for name, score in scores.items() if score["epe"] > limits[name]} == {}
    assert evaluate(model, Yosemite(real_data / "yosemite"))["mean"]["ae"] <= 10
