import re

import fakes
import numpy as np
import pytest
import torch
from omegaconf import OmegaConf

import neuromotion as nm
from neuromotion.io import read_disparity, read_flow


def test_a_streamed_run_equals_the_python_call(cli, tmp_path, capsys):
    movie = fakes.save_movie(tmp_path / "clip.mkv", fakes.drifting(4))
    assert cli("run", "model=bayerl2004", "input=clip.mkv", "output=out", "lesions=[mt_to_v1]") is None
    flows = torch.stack([read_flow(tmp_path / f"out/flow/{index:06d}.flo") for index in range(3)])
    assert torch.equal(flows, nm.load("bayerl2004", lesions=["mt_to_v1"])(nm.read_video(movie)[None]).flow[0])
    assert OmegaConf.load(tmp_path / "out/config.yaml").model.areas.mt.sigma_px == 7
    assert str(tmp_path / "out/report.html") in capsys.readouterr().out
    html = (tmp_path / "out/report.html").read_text()
    assert all(link.startswith("data:") for link in re.findall(r'(?:src|href)="([^"]*)"', html))
    assert sorted(path.name for path in tmp_path.iterdir()) == ["clip.mkv", "out"]


@pytest.mark.parametrize("name", ["a b,c", "x=[1]#~", "${home}", "größe 日本", "007", "it's (a) \\ {b}"])
def test_awkward_paths(cli, tmp_path, name):
    fakes.save_frames(tmp_path / name, fakes.drifting(2))
    assert cli("run", f"input={name}", f"output={name}/{name}", "report=false") is None
    assert (tmp_path / name / name / "flow/000000.flo").is_file()


def test_earlier_results_are_replaced_only_when_asked(cli, tmp_path):
    run = "run", "stimulus=square", "stimulus.size_px=64", "output=out", "report=false"
    assert cli(*run, "stimulus.frames=4") is None
    (tmp_path / "out/notes.txt").write_text("mine")
    assert "overwrite=true" in cli(*run, "stimulus.frames=2")
    assert len(list(tmp_path.glob("out/flow/*"))) == 3
    assert cli(*run, "stimulus.frames=2", "overwrite=true") is None
    assert len(list(tmp_path.glob("out/flow/*"))) == 1
    assert (tmp_path / "out/notes.txt").read_text() == "mine"


def test_a_users_own_config_yaml_is_never_overwritten(cli, tmp_path):
    (tmp_path / "config.yaml").write_text("mine: 1")
    assert "not written by neuromotion" in cli("run", "stimulus=square", "output=.", "overwrite=true")


def test_a_sweep_gives_each_job_a_folder(cli, tmp_path):
    (tmp_path / "my model.yaml").write_text("defaults: [bayerl2004]\nfirst_iterations: 2\n")
    assert (
        cli(
            "run",
            "stimulus=square",
            "-m",
            "model=bayerl2004,my model.yaml",
            "stimulus.frames=2",
            "report=false",
        )
        is None
    )
    names = [
        OmegaConf.load(path).model.name for path in sorted(tmp_path.glob("outputs/*/*/[01]/config.yaml"))
    ]
    assert names == ["bayerl2004", "my model"]


def test_a_clip_that_breaks_off_keeps_its_results(cli, tmp_path):
    fakes.save_frames(tmp_path / "clip", [*fakes.drifting(3), fakes.drifting(1, 30)[0]])
    assert "3.png is 48x30" in cli("run", "input=clip", "output=out")
    assert len(list(tmp_path.glob("out/flow/*"))) == 2
    assert (tmp_path / "out/report.html").is_file()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("rum", "Did you mean 'run'"),
        ("run", "input=<video"),
        ("run input=nowhere.mp4", "nowhere.mp4"),
        ("run model=bayerl207 stimulus=square", "Did you mean 'bayerl2007'"),
        ("run stimulus=sqare", "Did you mean 'square'"),
        ("run stimulus=square imput=a", "Did you mean 'input'"),
        (
            "run model=bayerl2007 stimulus=square model.areas.mt.sigma=3",
            "Did you mean 'model.areas.mt.sigma_px'",
        ),
        ("run model=bayerl2007 stimulus=square lesions=[mt_to_v2]", "Did you mean 'mt_to_v1'"),
        ("run stimulus=square device=gpu", "Unknown device"),
        ("run stimulus=square stimulus.size_px=8", "minimum"),
        ("run stimulus=square probes=[[500,1]]", "within the 112x112 frame"),
        ("run clip.mp4", "Cannot use this command line"),
        ("eval data=middlebury", "data.root="),
        ("reproduce paper=bayerl", "Did you mean 'bayerl2007'"),
    ],
)
def test_a_mistake_gets_one_line(cli, capsys, arguments, message):
    failure = cli(*arguments.split())
    assert message in failure
    assert "\n" not in failure
    assert capsys.readouterr().err == ""


def test_a_stereo_run_writes_a_disparity_for_each_frame(cli, tmp_path):
    frames = fakes.drifting(2)
    fakes.save_frames(tmp_path / "left", frames)
    fakes.save_frames(tmp_path / "right", np.roll(frames, -3, 2))
    arguments = "run", "model=raudies2013_stereo", "input=left", "max_disparity=8"
    assert cli(*arguments, "right=right", "output=out") is None
    assert [round(float(read_disparity(path).median())) for path in tmp_path.glob("out/disparity/*")] == [
        3,
        3,
    ]
    assert OmegaConf.load(tmp_path / "out/config.yaml").model.spaces.disparity.max_disparity == 8
    assert "right view" in cli(*arguments)
    assert "has 2 frames" in cli(*arguments, "right=right/0.png")


@pytest.mark.parametrize(
    ("model", "stimulus", "shown"),
    [("nowlan1993", "plaid", "Output units"), ("raudies2013_motion", "random_dots", "Motions at each place")],
)
def test_the_report_shows_what_is_special_about_a_model(cli, tmp_path, model, stimulus, shown):
    assert cli("run", f"model={model}", f"stimulus={stimulus}", "stimulus.frames=3", "output=out") is None
    assert shown in (tmp_path / "out/report.html").read_text()


def test_list_names_every_model(cli, capsys):
    assert cli("list") is None
    assert set(nm.list_models()) <= set(capsys.readouterr().out.split())
