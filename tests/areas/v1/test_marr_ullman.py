import pytest
import torch

import neuromotion as nm
from neuromotion import stimuli
from neuromotion.areas import ZeroCrossingDetector
from neuromotion.spaces import PolarVelocities


def test_background_noise_follows_its_seed():
    blank = torch.zeros(1, 2, 1, 40, 40)
    first, again, other = (
        nm.load("beck2010", f"areas.detector.seed={seed}")(blank, record=["detector"])
        .activity["detector"]
        .values
        for seed in (0, 0, 1)
    )
    assert torch.equal(first, again)
    assert not torch.equal(first, other)


@pytest.mark.parametrize("inverted", [False, True])
def test_the_printed_detector_prefers_an_edges_normal_to_its_opposite(inverted):
    bar = stimuli.tilted_bar(tilt_deg=90, length_px=200, width_px=20, size_px=48, frames=2, inverted=inverted)
    answers = ZeroCrossingDetector(PolarVelocities([3]))(bar.frames.split(1)).sum((0, 2, 3))
    assert answers.argmax() == 0
    assert answers[4] < 0.3 * answers[0]  # beside the zero crossing, the change has the other sign
