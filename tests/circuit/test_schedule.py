from collections import Counter

import fakes
import pytest

import neuromotion as nm


def test_a_schedule_prints():
    assert str(nm.load("bayerl2007").schedule).splitlines() == [
        "each frame:     complex",
        "each pair:      masking, detector, junctions",
        "each iteration: v1, mt",
    ]


def test_what_nothing_reads_is_left_out():
    model = nm.load("bayerl2007_feedforward", "readouts.flow.area=v1")
    assert "mt" in model.circuit.schedule.each_pair
    assert "mt" not in model.schedule.each_pair


@pytest.mark.parametrize("name", ["unified", "beck2008", "beck2010_stereo"])
@pytest.mark.parametrize("observed", [False, True])
def test_each_area_runs_as_often_as_the_schedule_says(name, observed):
    model, runs, clip = nm.load(name, "first_iterations=3", "iterations=2"), Counter(), fakes.video(3)
    for area, module in model.circuit.areas.items():
        module.register_forward_hook(lambda *_, area=area: runs.update([area]))
    model(clip, clip if model.circuit.is_binocular else None, observe=(lambda _: None) if observed else None)
    times = {"each_frame": 3, "each_pair": 2, "each_iteration": 5, "last_iteration": 5 if observed else 2}
    assert runs == {area: count for when, count in times.items() for area in getattr(model.schedule, when)}
