import pytest
import torch

from neuromotion.ops.peaks import repelled, split_at_dip, successive_peaks, unmixed_peaks


def test_peaks_are_read_across_the_seam_of_a_circle():
    angles = torch.arange(16.0)
    profile = sum(
        height * torch.exp(-(((angles - at + 8) % 16 - 8) ** 2) / 3) for at, height in ((15.7, 1), (7.4, 0.6))
    )
    assert successive_peaks(profile[None], 2, 2.5, 3, True)[0][0].tolist() == pytest.approx(
        [15.7, 7.4], abs=0.1
    )


@pytest.mark.parametrize("truth", [[3.3], [15.2, 16.8], [1.0, 6.5, 11.0]])
def test_unmixing_finds_the_blobs_that_were_added(truth):
    angles = torch.arange(16.0)
    profile = sum(torch.exp(-0.5 * ((angles - at + 8) % 16 - 8) ** 2) for at in truth)
    positions, heights = unmixed_peaks(profile[None], 5, 1.0, torch.tensor([[0.005]]), 0.8, True)
    assert sorted((positions[heights > 0] % 16).tolist()) == pytest.approx(
        sorted(x % 16 for x in truth), abs=0.1
    )


def test_a_peak_repels_by_its_height_and_across_the_seam():
    shifts = repelled(torch.tensor([[15.0, 1, 3]]), torch.tensor([[1, 0.5, 0]]), 1, 2, 16)[0] - torch.tensor(
        [15, 1, 3]
    )
    assert shifts[:2].tolist() == pytest.approx([-0.303, 0.607], abs=1e-3)


def test_only_a_deep_dip_splits_the_rows():
    table = torch.tensor([[1, 4, 2, 5, 0], [1, 4, 3.9, 5, 0]])[..., None]
    parts = split_at_dip(table, 0.2)[..., 0]
    assert parts[0].tolist() == [[1, 4, 1, 0, 0], [0, 0, 1, 5, 0]]
    assert not parts[1, 1].any()
