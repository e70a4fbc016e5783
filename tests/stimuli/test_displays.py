import inspect

import pytest
import torch
from omegaconf import OmegaConf

from neuromotion import InputError, stimuli
from neuromotion.zoo.configs import CONFIG_DIR, config_names

DISPLAYS = [
    name
    for name in stimuli.__all__
    if inspect.isfunction(getattr(stimuli, name)) and name not in ("render", "view")
]


def test_every_display_has_a_config():
    assert sorted(DISPLAYS) == config_names("stimulus")


@pytest.mark.parametrize("name", DISPLAYS)
def test_a_config_lists_its_displays_defaults(name):
    config = OmegaConf.to_container(OmegaConf.load(CONFIG_DIR / "stimulus" / f"{name}.yaml"))
    assert config.pop("_target_") == f"neuromotion.stimuli.{name}"
    display = getattr(stimuli, name)()
    assert {key: tuple(x) if isinstance(x, list) else x for key, x in config.items()} == display.parameters
    assert display.flow.shape == (len(display.frames) - 1, 2, *display.frames.shape[2:])
    assert 0 <= display.frames.min() < display.frames.max() <= 1


def test_the_true_flow_carries_one_frame_into_the_next():
    display = stimuli.square(direction_deg=90, speed_px=2)
    assert display.velocities["square"] == pytest.approx((0, -2))
    torch.testing.assert_close(display.frames[0].roll(-2, 1), display.frames[1])
    assert display.flow[0, 1][display.masks["square"][0]].unique().tolist() == [-2]


def test_edges_are_anti_aliased():
    frames = stimuli.square(direction_deg=0, speed_px=0.3).frames[:, 0] - 0.2
    centres = (frames.sum(1) * torch.arange(frames.shape[2])).sum(1) / frames.sum((1, 2))
    torch.testing.assert_close(centres.diff(), torch.full((9,), 0.3), atol=0.01, rtol=0)


def test_textures_follow_the_seed():
    first, again, other = (stimuli.overlapping_squares(seed=seed, frames=2).frames for seed in (1, 1, 2))
    assert torch.equal(first, again)
    assert not torch.equal(first, other)


def test_a_mistyped_texture_is_named():
    with pytest.raises(InputError, match="Did you mean 'gravel'"):
        stimuli.overlapping_squares(texture="gravle")
