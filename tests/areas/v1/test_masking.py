import pytest
import torch

from neuromotion import stimuli
from neuromotion.areas import ComplexCells, V1Motion
from neuromotion.errors import InputError
from neuromotion.ops.masking import noise_deviation, ridge_height
from neuromotion.spaces import Orientations, VelocityGrid


@pytest.mark.parametrize(("conditions", "deviation"), [([], 0), (["noise_1"], 0.01), (["noise_2"], 0.02)])
def test_noise_is_measured_beside_an_object(conditions, deviation):
    frame = stimuli.view(stimuli.square(frames=2), *conditions).frames[:1]
    assert float(noise_deviation(frame)) == pytest.approx(deviation, rel=0.25, abs=1e-6)


def test_complex_cells_mask_noise_and_keep_edges():
    clean = stimuli.square(frames=2)
    plain, masking = ComplexCells(Orientations(8)), ComplexCells(Orientations(8), noise_weight=2)
    assert torch.equal(masking(clean.frames), plain(clean.frames))
    noisy = stimuli.view(clean, "noise_1").frames[:1]
    before, after = (cells(noisy)[0].abs().sum(0) for cells in (plain, masking))
    edge = clean.contours["square"][0]
    assert after[:15].mean() < 0.02 * before[:15].mean()
    assert after[edge].mean() > 0.95 * before[edge].mean()


@pytest.mark.parametrize("line", [torch.eye(7), torch.eye(7)[2].expand(7, 7), torch.eye(7)[2].expand(7, 7).T])
def test_a_line_of_velocities_is_a_ridge_and_a_peak_on_it_is_not(line):
    population = line.clone()
    population[2, 2] = 5
    assert ridge_height(population.reshape(1, 49, 1, 1), (7, 7)).item() == 1


def test_only_feedback_above_the_ridge_acts():
    v1, drive = V1Motion(VelocityGrid(3), ridge_weight=1.3), torch.ones(1, 49, 1, 1)
    ridge = 10 * torch.eye(7).view(1, 49, 1, 1)
    assert torch.allclose(v1(drive, ridge), v1(drive))
    ridge[0, 16] = 20
    assert v1(drive, ridge).argmax() == 16


def test_a_ridge_needs_a_grid_of_velocities():
    with pytest.raises(InputError, match="VelocityGrid"):
        V1Motion(Orientations(8), ridge_weight=1.3)
