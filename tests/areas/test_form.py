import pytest

import neuromotion as nm
from neuromotion import stimuli


def strongest_junction(display):
    percept = nm.load("bayerl2007", "first_iterations=1")(display.frames[None, :2], record=["junctions"])
    return percept.activity["junctions"].values.max()


@pytest.mark.parametrize("rotation_deg", [0, 11, 45])
def test_junctions_answer_to_t_and_x_but_not_to_edges_and_corners(rotation_deg):
    t_junction = strongest_junction(stimuli.diamonds(rotation_deg=rotation_deg))
    x_junction = strongest_junction(stimuli.crossed_bars(transparent=True, rotation_deg=rotation_deg))
    corners = strongest_junction(stimuli.square(rotation_deg=rotation_deg))
    assert min(t_junction, x_junction) > 0.005
    assert corners < 0.05 * t_junction
