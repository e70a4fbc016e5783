import pytest
import torch

from neuromotion.areas import ComplexCells, ReichardtDetector
from neuromotion.spaces import Channels, Orientations, VelocityGrid


@pytest.mark.parametrize("change", [torch.clone, torch.abs], ids=["three harmonics", "more"])
def test_orientations_match_as_any_other_features_do(change):
    features = [change(ComplexCells(Orientations(8))(x)) for x in torch.rand(2, 1, 1, 24, 24)]
    oriented, general = (
        ReichardtDetector(VelocityGrid(2), x)(features) for x in (Orientations(8), Channels(8))
    )
    torch.testing.assert_close(oriented, general)
