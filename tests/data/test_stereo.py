import json

import cv2
import fakes
import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

from neuromotion import InputError
from neuromotion.data import Middlebury2003, Middlebury2005, Middlebury2014
from neuromotion.io import read_disparity, write_disparity


@given(st.integers(1, 9), st.integers(1, 9))
def test_pfm_round_trip_and_opencv_agree(tmp_path, height, width):
    disparity = 50 * torch.rand(height, width)
    write_disparity(tmp_path / "a.pfm", disparity)
    np.testing.assert_array_equal(cv2.imread(str(tmp_path / "a.pfm"), cv2.IMREAD_UNCHANGED), disparity)
    disparity[0, 0] = torch.nan
    write_disparity(tmp_path / "a.pfm", disparity)
    torch.testing.assert_close(read_disparity(tmp_path / "a.pfm"), disparity, equal_nan=True)


def test_big_endian_and_damaged_pfm(tmp_path):
    (tmp_path / "a.pfm").write_bytes(b"Pf\n1 2\n1.0\n" + np.array([1, 2], ">f4").tobytes())
    assert read_disparity(tmp_path / "a.pfm").tolist() == [[2], [1]]
    (tmp_path / "a.pfm").write_bytes(b"Pf\n999999999 999999999\n-1\n1234")
    with pytest.raises(InputError, match="header says"):
        read_disparity(tmp_path / "a.pfm")


def scene(folder, left, right):
    frame = fakes.drifting(1)[0]
    fakes.save(folder / left, frame)
    fakes.save(folder / right, np.roll(frame, -4, 1))


def test_each_layout_gives_pixels_of_disparity(tmp_path):
    scene(tmp_path / "a/x", "im2.png", "im6.png")
    fakes.save(tmp_path / "a/x/disp2.png", np.full((40, 48), 16, np.uint8))
    scene(tmp_path / "b/x", "view1.png", "view5.png")
    for name in ("disp1.png", "disp5.png"):
        fakes.save(tmp_path / "b/x" / name, np.full((40, 48), 12, np.uint8))
    scene(tmp_path / "c/x", "im0.png", "im1.png")
    write_disparity(tmp_path / "c/x/disp0GT.pfm", torch.full((40, 48), 4.0))
    for layout, root in ((Middlebury2003, "a"), (Middlebury2005, "b"), (Middlebury2014, "c")):
        (case,) = layout(tmp_path / root)
        assert case["disparity"].unique().tolist() == [4]
        assert case["visible"][0].tolist() == [False] * 4 + [True] * 44


def test_eval_scores_stereo(cli, tmp_path):
    scene(tmp_path / "set/x", "im0.png", "im1.png")
    write_disparity(tmp_path / "set/x/disp0.pfm", torch.full((40, 48), 4.0))
    assert "scores disparity" in cli("eval", "model=bayerl2004", "data=eth3d", "data.root=set")
    assert (
        cli(
            "eval", "model=raudies2013_stereo", "max_disparity=9", "data=eth3d", "data.root=set", "output=out"
        )
        is None
    )
    scores = json.loads((tmp_path / "out/metrics.json").read_text())["mean"]
    assert scores["bad1_nonocc"] < 2
    assert {"bad1", "bad2", "mae", "mae_nonocc"} <= scores.keys()


def test_visibility_from_the_disparities_matches_the_published_mask(real_data):
    from neuromotion.data.stereo import _not_overtaken

    case = Middlebury2003(real_data / "middlebury-stereo/2003", ["teddy"])[0]
    assert (_not_overtaken(case["disparity"]) == case["visible"]).float().mean() > 0.97


@pytest.mark.parametrize(
    ("name", "size", "files", "grey"),
    [
        ("Venus", (40, 48), ("im2", "im6", "disp2"), 32),
        ("renamed", (383, 434), ("im2", "im6", "disp2"), 32),
        ("teddy", (375, 450), ("im2", "im6", "disp2"), 16),
        ("tsukuba", (40, 48), ("scene1.row3.col3", "scene1.row3.col4", "truedisp.row3.col3"), 64),
    ],
)
def test_each_early_scene_has_its_scale(tmp_path, name, size, files, grey):
    for view in files[:2]:
        fakes.save(tmp_path / name / f"{view}.ppm", fakes.drifting(1, *size)[0])
    fakes.save(tmp_path / name / f"{files[2]}.pgm", np.full(size, grey, np.uint8))
    assert Middlebury2003(tmp_path)[0]["disparity"].unique().tolist() == [4]


@pytest.mark.parametrize("given", ["", "two_view_training", "two_view_training_gt", "two_view_training/x"])
def test_eth3d_keeps_its_truth_apart(tmp_path, given):
    scene(tmp_path / "two_view_training/x", "im0.png", "im1.png")
    write_disparity(tmp_path / "two_view_training_gt/x/disp0GT.pfm", torch.full((40, 48), 4.0))
    fakes.save(tmp_path / "two_view_training_gt/x/mask0nocc.png", np.full((40, 48), 128, np.uint8))
    (case,) = Middlebury2014(tmp_path / given)
    assert (case["disparity"].unique().tolist(), bool(case["visible"].any())) == ([4], False)
