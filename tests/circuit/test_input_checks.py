import warnings

import fakes
import pytest
import torch

import neuromotion as nm
from neuromotion import stimuli


@pytest.fixture(scope="module")
def slow_model():
    return nm.load("bayerl2004", "first_iterations=2", "spaces.velocity.max_speed_px=2")


def test_motion_beyond_the_range_warns_once_in_a_stream(slow_model):
    still, fast = fakes.video(5, 64, 64, u=0, v=0), fakes.video(18, 64, 64, u=6)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        state = slow_model(still).state
        for frame in fast.split(1, 1):
            state = slow_model(frame, state=state).state
    (warning,) = caught
    assert "about 6 px per frame at frame 10" in str(warning.message)
    assert (warning.category, warning.filename) == (nm.InputWarning, __file__)


@pytest.mark.parametrize("display", [stimuli.grating, stimuli.plaid, stimuli.barber_pole, stimuli.tilted_bar])
def test_ambiguous_patterns_within_the_range_do_not(slow_model, display):
    assert not slow_model(display(speed_px=1.5, frames=2).frames[None]).state.warned


@pytest.mark.parametrize(
    ("video", "mend"),
    [
        (2 * fakes.video() - 1, r"\(video \+ 1\) / 2"),
        (255 * fakes.video(), "Divide 0..255"),
        (4095 * fakes.video(), "white - black"),
        (torch.rand(1, 4, 20, 20, 3), "movedim"),
        (torch.rand(4, 20, 20), r"\[None, :, None\]"),
        (fakes.drifting(), "read_video"),
    ],
)
def test_a_wrong_video_gets_the_mend_that_fits_it(slow_model, video, mend):
    with pytest.raises(nm.InputError, match=mend):
        slow_model(video)
