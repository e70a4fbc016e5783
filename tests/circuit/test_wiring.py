import fakes
import pytest
import torch

import neuromotion as nm


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("+connections.v3_to_mt={kind:driving}", "Unknown area in connection v3_to_mt"),
        ("+connections.complex_to_mt={kind:driving}", "mismatched axes"),
        ("connections.mt_to_v1={feedback:false,follow_motion:false}", "has no feedback edge"),
        ("connections.mt_to_v1.kind=modulating", "Did you mean 'modulatory'"),
        ("connections.v1_to_mt=null", "Nothing drives area 'mt'"),
        ("+connections.junctions_to_complex={kind:tonic,feedback:true}", "takes no 'tonic'"),
        ("+connections.v1mt={}", "<source>_to_<target>"),
        ("readouts.flow.area=junctions", "reads velocity"),
    ],
)
def test_wiring_errors_are_refused_when_the_model_is_built(override, message):
    with pytest.raises(nm.InputError, match=message):
        nm.load("bayerl2007", override)


def flow(name, *overrides, **options):
    return nm.load(name, *overrides, **options)(fakes.video()).flow


def test_a_lesion_equals_the_wiring_without_that_part():
    torch.testing.assert_close(flow("bayerl2007", lesions=["junctions"]), flow("bayerl2004"))
    torch.testing.assert_close(
        flow("bayerl2004", lesions=["mt_to_v1"]), flow("bayerl2004", "~connections.mt_to_v1")
    )
    assert not torch.allclose(flow("bayerl2004", lesions=["mt_to_v1"]), flow("bayerl2004"), atol=0.01)


def test_a_scaled_lesion_equals_a_smaller_gain():
    torch.testing.assert_close(
        flow("bayerl2004", lesions={"mt": 0.2}), flow("bayerl2004", "connections.mt_to_v1.gain=30")
    )


def test_feedback_reads_the_previous_step():
    intact, cut = (
        nm.load("bayerl2004", lesions=lesions)(fakes.video(2), record=["v1"]).activity["v1"].values[0]
        for lesions in ([], ["mt_to_v1"])
    )
    assert torch.equal(intact[0], cut[0])
    assert torch.equal(cut[1], cut[0])
    assert not torch.allclose(intact[1], intact[0])


def test_feedback_follows_the_motion_between_frames():
    from neuromotion import stimuli

    clip = stimuli.square(side_px=12, speed_px=7, direction_deg=0, frames=5, size_px=80)

    def confidence(follow):
        overrides = (
            f"connections.mt_to_v1.follow_motion={follow}",
            "areas.mt.sigma_px=1.5",
            "areas.mt.stride=1",
        )
        return (
            nm.load("bayerl2004", *overrides)(clip.frames[None])
            .confidence[0, -1][clip.contours["square"][-2]]
            .mean()
        )

    assert confidence("true") > 1.1 * confidence("false")
