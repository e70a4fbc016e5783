import fakes
import pytest

import neuromotion as nm


def test_views_that_do_not_go_together_are_named():
    model, left = nm.load("raudies2013_stereo", "max_disparity=12"), fakes.video(1, width=160)
    with pytest.raises(nm.InputError, match="160x40 and the right one 159x40"):
        model(left, left[..., 1:])
    with pytest.warns(nm.InputWarning, match="swapped"):
        model(left.roll(-5, -1), left)
    with pytest.raises(nm.InputError, match="into: right"):
        nm.load("raudies2013_stereo", "connections.right_edges_to_detector=null")


def test_real_views_warn_only_when_swapped(real_data):
    model = nm.load("raudies2013_stereo", "first_iterations=1")
    left, right = nm.read_video(real_data / "middlebury-stereo/2003/teddy/im*.png")[:, None, None]
    model(left, right)
    with pytest.warns(nm.InputWarning, match="swapped"):
        model(right, left)
