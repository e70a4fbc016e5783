import fakes
import numpy as np
import pytest

from neuromotion import InputError
from neuromotion.data import Kitti, Middlebury, Sintel, Yosemite
from neuromotion.evaluation import flow_errors


@pytest.mark.parametrize("given", ["", "set", "set/other-data"])
def test_the_root_may_be_a_level_off(tmp_path, given):
    fakes.middlebury(tmp_path / "set")
    assert Middlebury(tmp_path / given).sequences == ["One", "Two"]


def test_lead_in_takes_the_earlier_frames_that_exist(tmp_path):
    assert len(Middlebury(fakes.middlebury(tmp_path), ["Two"], lead_in=3)[0]["video"]) == 3


def test_mistakes_are_named(tmp_path):
    with pytest.raises(InputError, match="not a Sintel folder"):
        Sintel(fakes.middlebury(tmp_path / "set"))
    with pytest.raises(InputError, match="Did you mean 'Two'"):
        Middlebury(tmp_path, ["Twoo"])
    fakes.save_flo(tmp_path / "set/other-gt-flow/One/flow10.flo", fakes.constant_flow(width=47))
    with pytest.raises(InputError, match="is 47x40"):
        Middlebury(tmp_path)[0]
    (tmp_path / "set/other-data/One/frame11.png").unlink()
    with pytest.raises(InputError, match=r"frame11\.png is missing"):
        Middlebury(tmp_path)


def test_sintel_pairs_by_name_and_leaves_out_invalid_pixels(tmp_path):
    frames = fakes.drifting(4)
    fakes.save_frames(tmp_path / "training/final/cave", frames, "frame_{:04d}.png")
    fakes.save_flo(tmp_path / "training/flow/cave/frame_0002.flo", fakes.constant_flow())
    fakes.save(tmp_path / "training/invalid/cave/frame_0002.png", 255 * np.eye(40, 48, dtype=np.uint8))
    (case,) = Sintel(tmp_path, rendering="final")
    np.testing.assert_allclose(255 * case["video"][:, 0], frames[2:], atol=1e-4)
    assert case["flow"][0].isnan().sum() == 40


@pytest.mark.parametrize(("frames", "flows"), [("image_0", "flow_noc"), ("image_2", "flow_occ")])
def test_both_kitti_layouts(tmp_path, frames, flows):
    fakes.save_frames(tmp_path / "training" / frames, fakes.drifting(2), "000007_1{}.png")
    fakes.save_kitti_flow(
        tmp_path / "training" / flows / "000007_10.png", fakes.constant_flow(), np.ones((40, 48))
    )
    (case,) = Kitti(tmp_path)
    assert (case["sequence"], case["flow"][:, 0, 0].tolist()) == ("000007", [2, 1])


def test_real_middlebury_matches_the_published_counts(real_data):
    cases = Middlebury(real_data / "middlebury-flow", ["Dimetrodon", "Urban2"])
    assert [int(case["flow"][0].isnan().sum()) for case in cases] == [10772, 0]
    zero_flow = [
        float(flow_errors(0 * case["flow"].nan_to_num(), case["flow"])["epe"].mean()) for case in cases
    ]
    assert zero_flow == pytest.approx([2.058, 8.393], abs=1e-3)


def test_yosemite_leads_in_and_can_drop_the_sky(real_data):
    (case,) = Yosemite(real_data / "yosemite", lead_in=3, sky=False)
    assert len(case["video"]) == 5
    assert case["flow"][0, 5].isnan().all()
    assert case["flow"][0, -5].isfinite().all()
