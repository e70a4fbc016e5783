import numpy as np
import torch
from scipy import ndimage

from neuromotion.ops.matching import phase_agreement


def test_phase_agreement():
    earlier, later = torch.randn(2, 1, 4, 9, 11)
    first, second = ((x[0, :2] + 1j * x[0, 2:]).numpy() for x in (earlier, later))
    moved = ndimage.shift(second, (0, 0.75, -1.5), order=1, mode="nearest")
    expected = np.cos(np.angle(first) - np.angle(moved)).clip(0).sum(0)
    np.testing.assert_allclose(
        phase_agreement(earlier, later, torch.tensor([[1.5, -0.75]]))[0, 0], expected, atol=1e-4
    )
