"""The areas of Raudies & Neumann (2013) against NumPy transcriptions."""

import fakes
import numpy as np
import pytest
import torch
from scipy import ndimage

import neuromotion as nm
from neuromotion.ops.matching import binocular_similarity, phase_agreement
from neuromotion.ops.peaks import successive_peaks


def test_binocular_similarity():
    left, right = torch.rand(2, 1, 3, 4, 9)
    expected = np.ones((4, 4, 9))
    for index, d in enumerate(range(-1, 3)):
        for x in range(max(d, 0), 9 + min(d, 0)):
            expected[index, :, x] = 2 * np.exp(
                -((left[0, :, :, x] - right[0, :, :, x - d]).numpy() ** 2) / 0.5
            ).sum(0)
    np.testing.assert_allclose(binocular_similarity(left, right, range(-1, 3), 0.5)[0], expected, rtol=1e-4)


def test_phase_agreement():
    earlier, later = torch.randn(2, 1, 4, 9, 11)
    first, second = ((x[0, :2] + 1j * x[0, 2:]).numpy() for x in (earlier, later))
    moved = ndimage.shift(second, (0, 0.75, -1.5), order=1, mode="nearest")
    expected = np.cos(np.angle(first) - np.angle(moved)).clip(0).sum(0)
    np.testing.assert_allclose(
        phase_agreement(earlier, later, torch.tensor([[1.5, -0.75]]))[0, 0], expected, atol=1e-4
    )


def test_centre_surround_follows_eq_12c():
    drive = torch.rand(1, 112, 3, 4)

    def smooth(sigmas, radii):
        return ndimage.gaussian_filter(
            drive.view(7, 16, 3, 4).numpy(), sigmas, mode=("nearest", "wrap"), radius=radii, axes=(0, 1)
        )

    expected = smooth((0, 0.5), (0, 1)) / (0.05 + 10 * smooth((0.5, 2), (2, 4)))
    np.testing.assert_allclose(
        nm.load("raudies2013_motion").circuit.area("mt")(drive).view(7, 16, 3, 4), expected, rtol=1e-4
    )


def test_motion_and_stereo_share_their_areas():
    motion, stereo = (nm.load(f"raudies2013_{name}").circuit.areas for name in ("motion", "stereo"))
    assert all(
        type(motion[name]) is type(stereo[name.replace("mt", "v2")])
        for name in ("v1_input", "v1", "mt_input", "mt")
    )


def test_peaks_are_read_across_the_seam_of_a_circle():
    angles = torch.arange(16.0)
    profile = sum(
        height * torch.exp(-(((angles - at + 8) % 16 - 8) ** 2) / 3) for at, height in ((15.7, 1), (7.4, 0.6))
    )
    assert successive_peaks(profile[None], 2, 2.5, 3, True)[0][0].tolist() == pytest.approx(
        [15.7, 7.4], abs=0.1
    )


def test_disparity_is_left_x_minus_right_x_and_may_be_negative():
    left = fakes.video(1, width=96)
    model = nm.load("raudies2013_stereo", "min_disparity=-6", "max_disparity=6")
    assert [round(float(model(left, left.roll(-d, -1)).disparity.median())) for d in (4, -3)] == [4, -3]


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
