import torch

import neuromotion as nm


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
