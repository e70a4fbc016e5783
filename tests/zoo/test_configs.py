"""Users' own config files, and the config of a job."""

import json
import shutil
import sys
from pathlib import Path

import fakes
import pytest
import torch

import neuromotion as nm
from neuromotion.zoo.weights import save_weights

BASE = "defaults: [bayerl2004]\n"
SMALL = "model.first_iterations=2", "model.spaces.velocity.max_speed_px=3"
SQUARE = "stimulus=square", "stimulus.frames=2", "stimulus.size_px=32", "report=false"


@pytest.fixture
def written(tmp_path):
    def write(text, name="mine.yaml"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def test_lesions_of_a_file_its_defaults_and_the_call_add_up(written):
    written(BASE + "lesions: [mt_to_v1, v1_to_mt]", "cut.yaml")
    path = written("defaults: [cut.yaml]\nlesions: {mt: 0.5}")
    assert nm.load(path, lesions={"v1_to_mt": 1}).circuit.lesions == {"mt_to_v1": 0, "v1_to_mt": 1, "mt": 0.5}
    assert nm.load(path, "lesions=[v1]").circuit.lesions == {"v1": 0}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("steps: 3", "'steps' has no effect"),
        ("max_disparity: 30", "'max_disparity' has no effect"),
        ("areas:\n  mt:\n    stride:\n", "areas.mt.stride has no value"),
        ("connections:\n  mt_to_v1:\n", "connections.mt_to_v1 has no value"),
    ],
)
def test_what_has_no_effect_or_no_value_warns(written, text, said):
    with pytest.warns(nm.InputWarning, match=said):
        nm.load(written(BASE + text))


@pytest.mark.parametrize(
    "text",
    [
        "width: 3\nareas: {mt: {sigma_px: '${width}', stride: null}}",
        "shared: &narrow {sigma_px: 3}\nareas: {mt: *narrow}",
        "area: {px: 3}\nareas: {mt: {sigma_px: '${...area.px}'}}",
    ],
)
def test_a_key_of_ones_own_serves_references_and_aliases(written, text):
    assert nm.load(written(BASE + text)).circuit.area("mt").sigma_px == 3


def test_an_override_without_effect_warns(cli, capsys):
    with pytest.warns(nm.InputWarning, match="'steps' has no effect"):
        nm.load("bayerl2004", "+steps=2")
    assert cli("run", "model=bayerl2004", *SMALL, *SQUARE, "+model.steps=2") is None
    assert "'steps' has no effect" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("model", "override", "wanted"),
    [
        ("bayerl2004", "areas.detector.opponency=half", "a number"),
        ("bayerl2004", "areas.detector.opponency=nan", "a number"),
        ("bayerl2004", "areas.mt.sigma_px=true", "a number"),
        ("bayerl2004", "iterations=true", "a whole number"),
        ("bayerl2004", "connections.mt_to_v1.feedback='false'", "true or false"),
        ("bayerl2004", "weights=3", "the path of a file"),
        ("nowlan1993", "areas.simple.wavelengths_px=8", "a list of numbers"),
        ("raudies2013_motion", "areas.v1_input.sigma_channels=[1,a]", "a number or a list of numbers"),
    ],
)
def test_a_value_of_the_wrong_kind_is_refused(model, override, wanted):
    with pytest.raises(nm.InputError, match=f"must be {wanted}"):
        nm.load(model, f"++{override}")


def test_no_does_not_pass_for_true_on_the_command_line(cli):
    assert "overwrite must be true or false" in cli("run", *SQUARE, "overwrite=no")


def nested(refer):
    rows = [f"a{n}: &a{n} [{', '.join([refer(n - 1) if n else '1'] * 9)}]" for n in range(9)]
    return "\n".join(rows)


@pytest.mark.parametrize(
    "text",
    [
        "a: " + "[" * 3000 + "]" * 3000,
        "a: " + "{a: " * 3000 + "}" * 3000,
        "a: " + "${" * 3000 + "b" + "}" * 3000,
        "a: &a [*a]",
        nested(lambda n: f"*a{n}"),
        nested(lambda n: f"'${{a{n}}}'"),
        "a0: x\n" + "\n".join(f"a{n + 1}: ${{a{n}}}${{a{n}}}" for n in range(30)),
        "spaces: {velocity: {max_speed_px: 7000}}",
        "spaces: {orientation: {count: 1000000000}}",
        "areas: {mt: {sigma_px: 1.0e+9}}",
        "areas: {mt: {sigma_channels: .inf}}",
        "first_iterations: 1000000000",
        "#" * 2_000_000,
    ],
    ids=lambda text: text[:24],
)
def test_what_is_far_too_large_is_refused(written, text):
    with pytest.raises(nm.InputError, match=r"too large|too many|at most"):
        nm.load(written(BASE + text))


def test_so_are_overrides_and_defaults(written, cli):
    deep = "+a=" + "[" * 3000 + "]" * 3000
    assert "too large" in cli("run", deep)
    for number in range(20):
        path = written(
            f"defaults: [{number - 1}.yaml, {number - 1}.yaml]" if number else "{}", f"{number}.yaml"
        )
    for arguments in (["bayerl2004", deep], [path]):
        with pytest.raises(nm.InputError, match="too large"):
            nm.load(*arguments)


def test_a_job_is_repeatable_from_its_folder_alone(cli, tmp_path, written, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    written("import neuromotion.areas as areas\n\nclass Mine(areas.MTIntegration): ...", "my_cells.py")
    written(BASE + "areas: {mt: {_target_: my_cells.Mine}}\ntrainable: {areas: {mt: {sigma_px: [1, 9]}}}")
    save_weights(nm.load("mine.yaml", "areas.mt.sigma_px=2"), tmp_path / "narrow.safetensors")
    changes = "weights=narrow.safetensors", "lesions={mt_to_v1:0.3}"
    assert cli("run", "model=mine.yaml", *SMALL, *SQUARE, *changes, "output=first") is None

    shutil.move("first", "moved")
    for name in ("my_cells.py", "mine.yaml", "narrow.safetensors"):
        Path(name).unlink()
    del sys.modules["my_cells"]
    model = nm.load("moved/config.yaml")
    assert (model.circuit.lesions, model.circuit.area("mt").sigma_px) == ({"mt_to_v1": 0.3}, pytest.approx(2))
    flow = Path("moved/flow/000000.flo").read_bytes()
    for _ in range(2):
        assert cli("run", "model=moved/config.yaml", *SQUARE, "output=moved", "overwrite=true") is None
        assert Path("moved/flow/000000.flo").read_bytes() == flow
    assert (
        cli("eval", "model=moved/config.yaml", f"data.root={fakes.middlebury(tmp_path)}", "output=e") is None
    )
    assert json.loads(Path("e/metrics.json").read_text())["lesions"] == {"mt_to_v1": 0.3}
    del sys.modules["my_cells"]


def test_a_trainings_config_gives_the_trained_model():
    folder = Path(__file__).parents[1] / "release/0.1.0/fit"
    trained = nm.load(folder / "config.yaml", weights=folder / "weights.safetensors").state_dict()
    torch.testing.assert_close(nm.load(folder / "config.yaml").state_dict(), trained)


def test_a_saved_state_dict_loads_and_other_files_are_named_for_what_they_are(tmp_path):
    model = nm.load("unified")
    weights = {name: x + 0.5 for name, x in model.state_dict().items()}
    torch.save(weights, tmp_path / "mine.pth")
    torch.testing.assert_close(nm.load("unified", weights=tmp_path / "mine.pth").state_dict(), weights)
    torch.save(model, tmp_path / "whole.pt")
    (tmp_path / "notes.txt").write_text("no weights here")
    for name, cause in (("whole.pt", "state_dict"), ("notes.txt", "is no .safetensors"), ("", "is a folder")):
        with pytest.raises(nm.InputError, match=cause):
            nm.load("unified", weights=tmp_path / name)


def test_a_module_that_fails_is_not_called_missing(written, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    written("import not_installed", "broken_cells.py")
    with pytest.raises(nm.InputError, match="No module named 'not_installed'"):
        nm.load(written(BASE + "areas: {mt: {_target_: broken_cells.Mine}}"))
