"""Claims that hold on their first display, and miss on a later one."""

import pytest
from claiming import assert_holds, verdict_of

MISSED = [
    ("bayerl2007", "line_endings", {"rotation_deg": 90, "speed_px": 4.0}),
    ("bayerl2007", "occlusion_activity", {"inverted": True, "speed_px": 2.0, "side_px": 88, "size_px": 184}),
    ("beck2010", "barber_pole", {"inverted": True, "speed_px": 4.0, "scale": 0.8}),
]


@pytest.mark.xfail(raises=AssertionError, reason="the model's page gives the measured value")
@pytest.mark.parametrize(("paper", "name", "display"), MISSED)
def test_claim_on_a_later_display(paper, name, display):
    assert_holds(verdict_of(paper, name, display))
