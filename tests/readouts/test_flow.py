import torch

from neuromotion.readouts import MeanReadout, PeakReadout
from neuromotion.spaces import VelocityGrid

SPACE = VelocityGrid(7)


def bump(u, v):
    return torch.exp(-((SPACE.preferred - torch.tensor([u, v])) ** 2).sum(1)).view(1, -1, 1, 1)


def decode(readout, population):
    return readout(population, (1, 1))["flow"].flatten()


def test_the_peak_is_refined_to_sub_pixel_and_ignores_a_second_motion():
    population = bump(2.3, -1.4) + 0.7 * bump(-4, 4)
    torch.testing.assert_close(
        decode(PeakReadout("v1", SPACE), population), torch.tensor([2.3, -1.4]), atol=0.02, rtol=0
    )
    assert decode(MeanReadout("v1", SPACE), population)[0] < 0


def test_an_oblique_ridge_gives_the_normal_flow_only_without_the_grids_corners():
    normal = torch.tensor([0.866, 0.5])
    ridge = torch.exp(-((SPACE.preferred @ normal - 2) ** 2)).view(1, -1, 1, 1)
    assert (decode(MeanReadout("v1", SPACE, corner_weight=0.1), ridge) - 2 * normal).norm() < 0.3
    assert (decode(MeanReadout("v1", SPACE), ridge) - 2 * normal).norm() > 0.8


def test_silence_decodes_to_zero():
    assert decode(MeanReadout("v1", SPACE, floor=0.3), torch.zeros(1, 225, 1, 1)).tolist() == [0, 0]
