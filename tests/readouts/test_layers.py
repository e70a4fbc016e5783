import pytest
import torch

from neuromotion.ops.peaks import successive_peaks


def test_peaks_are_read_across_the_seam_of_a_circle():
    angles = torch.arange(16.0)
    profile = sum(
        height * torch.exp(-(((angles - at + 8) % 16 - 8) ** 2) / 3) for at, height in ((15.7, 1), (7.4, 0.6))
    )
    assert successive_peaks(profile[None], 2, 2.5, 3, True)[0][0].tolist() == pytest.approx(
        [15.7, 7.4], abs=0.1
    )
