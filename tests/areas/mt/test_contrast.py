import pytest
import torch

import neuromotion as nm
from neuromotion import stimuli


@pytest.mark.parametrize(("occluded", "heading"), [(False, (3, 0)), (True, (0, -3))])
def test_the_percept_lasts_over_a_longer_clip(occluded, heading):
    sticks = stimuli.chopsticks(occluded=occluded, frames=7, speed_px=3)
    flow = nm.load("beck2010")(sticks.frames[None]).flow[0, -1]
    seen = flow[:, sticks.masks["rightward"][-2]].median(1).values
    torch.testing.assert_close(seen, torch.tensor(heading).float(), atol=0.8, rtol=0)
