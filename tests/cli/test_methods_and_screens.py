import json
from fractions import Fraction
from urllib.error import URLError

import fakes
import pytest
import torch
from torchvision.models import WeightsEnum, optical_flow

from neuromotion.cli.resampling import frames_per_step, resampled
from neuromotion.io import read_flow


def test_raft_small_scores_what_it_is_known_to(cli, tmp_path, real_data):
    weights, data = real_data / "raft/raft_small.safetensors", real_data / "middlebury-flow"
    arguments = f"weights={weights}", f"data.root={data}", "data.sequences=[Venus]", "output=out"
    assert cli("eval", "method=raft_small", *arguments) is None
    metrics = json.loads((tmp_path / "out/metrics.json").read_text())
    assert (metrics["model"], metrics["mean"]["epe"]) == ("raft_small", pytest.approx(0.36, abs=0.02))


def test_raft_takes_torchvisions_weights_or_says_how_to_give_a_file(cli, tmp_path, monkeypatch):
    arguments = "eval", "method=raft_large", f"data.root={fakes.middlebury(tmp_path / 'set', ['One'])}"
    monkeypatch.setattr(
        WeightsEnum, "get_state_dict", lambda *_, **__: optical_flow.raft_large().state_dict()
    )
    assert cli(*arguments, "report=false") is None

    def offline(*_, **__):
        raise URLError("no route")

    monkeypatch.setattr(WeightsEnum, "get_state_dict", offline)
    assert "Give a file with weights=" in cli(*arguments)
    assert "not both" in cli(*arguments, "model=bayerl2004")


def test_run_resamples_a_clip_to_the_models_screen(cli, tmp_path):
    fakes.save_frames(tmp_path / "clip", fakes.drifting(5, u=1, v=0).repeat(2, 1).repeat(2, 2))
    assert (
        cli("run", "input=clip", "pixels_per_deg=40", "frames_per_s=60", "report=false", "output=out") is None
    )
    flows = torch.stack([read_flow(path) for path in tmp_path.glob("out/flow/*")])
    assert flows.shape == (2, 2, 80, 96)
    assert flows[:, 0].median() == pytest.approx(4, abs=0.2)


def test_frames_between_two_are_their_blend():
    times = [(torch.tensor(float(number)),) for number in range(5)]
    assert [float(x) for (x,) in resampled(times, Fraction(4, 5))] == pytest.approx(
        [0, 0.8, 1.6, 2.4, 3.2, 4]
    )
    assert frames_per_step(59.94, 30) == 2
