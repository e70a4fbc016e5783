import fakes
import pytest
import torch

import neuromotion as nm


@pytest.fixture(scope="module")
def model():
    return nm.load("bayerl2007")


def test_flow_is_u_right_and_v_down(model):
    flow = model(fakes.video(u=3, v=-2)).flow[0, -1]
    torch.testing.assert_close(flow.flatten(1).median(1).values, torch.tensor([3.0, -2.0]), atol=0.1, rtol=0)


def test_uint8_and_rgb_equal_float_grey(model):
    clip = fakes.video()
    expected = model(clip).flow
    torch.testing.assert_close(model((255 * clip).round().byte()).flow, expected)
    torch.testing.assert_close(model(clip.expand(-1, -1, 3, -1, -1)).flow, expected, atol=1e-3, rtol=0)


def test_a_recording_has_every_iteration(model):
    activity = model(fakes.video(4), record=["mt", "junctions"]).activity
    assert activity["mt"].values.shape == (1, 10, 225, 10, 12)
    assert activity["mt"].preferred[activity["mt"].values[0, -1].sum((1, 2)).argmax()].tolist() == [2, 1]
    assert activity["junctions"].frames.tolist() == [0] * 8 + [1, 2]


def test_a_state_can_be_used_twice(model):
    clip = fakes.video(3)
    state = model(clip[:, :2]).state
    assert torch.equal(model(clip[:, 2:], state=state).flow, model(clip[:, 2:], state=state).flow)


@pytest.mark.parametrize(
    ("clip", "message"),
    [
        (torch.rand(3, 1, 32, 32), "batch axis"),
        (torch.rand(1, 3, 32, 32, 3), r"\(1, 3, 32, 32, 3\)"),
        (torch.rand(1, 1, 1, 32, 32), "at least 2 frames"),
        (torch.rand(1, 2, 1, 8, 32), "minimum is 15x15"),
        (255 * torch.rand(1, 2, 1, 32, 32), "Divide 0..255"),
        (torch.full((1, 2, 1, 32, 32), torch.nan), "NaN"),
        (torch.ones(1, 2, 1, 32, 32).long(), "uint8"),
    ],
)
def test_bad_video_is_named(model, clip, message):
    with pytest.raises(ValueError, match=message):
        model(clip)


def test_a_foreign_state_is_named(model):
    with pytest.raises(nm.InputError, match="state=None"):
        model(fakes.video(width=50), state=model(fakes.video()).state)
    with pytest.raises(nm.InputError, match="not this model's"):
        model(
            fakes.video(), state=nm.load("bayerl2004", "spaces.velocity.max_speed_px=3")(fakes.video()).state
        )


def test_a_mistyped_area_is_named(model):
    with pytest.raises(nm.InputError, match="Did you mean 'junctions'"):
        model(fakes.video(), record=["junction"])
