import torch

from neuromotion.areas import DirectionFeedback, MTMotionCells, OpponentCells
from neuromotion.spaces import Orientations, PolarVelocities

SPACE = PolarVelocities([1, 2], 8)


def uniform(**channels):
    activity = torch.zeros(1, 16, 9, 9)
    for name, value in channels.items():
        activity[:, {"right": 0, "up": 2, "left": 4, "fast_right": 8}[name]] = value
    return activity


def test_the_opposite_direction_enhances_a_centre_that_answers_without_it():
    cells = OpponentCells(SPACE, inhibition=0)
    alone, beside_up, opposed = (
        cells(uniform(right=0.1, **x))[0, 0, 4, 4] for x in ({}, {"up": 0.2}, {"left": 0.2})
    )
    torch.testing.assert_close(alone, torch.tensor(10 * 0.1**2 / 0.08))
    torch.testing.assert_close(beside_up, alone)
    torch.testing.assert_close(opposed, alone * (1 + 100 * 10 * 0.2**2))


def test_only_similar_directions_compete_among_the_contrast_cells():
    cells = OpponentCells(SPACE, surround_gain=0, inhibition=1)
    alone, opposed, faster = (
        cells(uniform(right=0.3, **x))[0, 0, 4, 4] for x in ({}, {"left": 0.3}, {"fast_right": 0.3})
    )
    assert opposed > 0.99 * alone
    assert faster < 0.7 * alone


def test_mt_squares_once():
    mt = MTMotionCells(SPACE, Orientations(8), sigma_speeds=0, sigma_directions=0)
    torch.testing.assert_close(mt(uniform(right=2, up=1))[0, [0, 2], 4, 4], torch.tensor([4, 1]) / 5.1)


def test_feedback_is_local_and_blind_to_speed():
    mt = torch.zeros(1, 16, 9, 9)
    mt[0, [0, 8], 4, 4] = 0.25
    torch.testing.assert_close(DirectionFeedback(SPACE)(mt), 2 * mt)
