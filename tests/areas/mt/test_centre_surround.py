import numpy as np
import torch
from scipy import ndimage

import neuromotion as nm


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
