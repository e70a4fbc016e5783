"""The contract that all shipped models keep."""

import copy
import pickle

import fakes
import pytest
import torch
from torch._subclasses import FakeTensorMode

import neuromotion as nm
from neuromotion import stimuli
from neuromotion.ops import plain_pytorch

pytestmark = pytest.mark.parametrize("name", nm.list_models())


def small(name):
    return nm.load(name, "first_iterations=2")


def test_outputs_have_the_inputs_odd_size(name):
    percept = small(name)(torch.rand(2, 3, 3, 37, 45))
    assert percept.flow.shape == (2, 2, 2, 37, 45)
    assert percept.confidence.shape == (2, 2, 37, 45)


def test_chunks_equal_one_pass(name):
    model, clip = nm.load(name), fakes.video(6)
    state, flows = None, []
    for chunk in clip.split([2, 1, 3], 1):
        percept = model(chunk, state=state)
        state = percept.state
        flows.append(percept.flow)
    assert torch.equal(torch.cat(flows, 1), model(clip).flow)


def test_items_of_a_batch_do_not_mix(name):
    model, clips = small(name), torch.cat([fakes.video(), fakes.video(u=-1, seed=1)])
    torch.testing.assert_close(model(clips).flow[1], model(clips[1:]).flow[0], atol=1e-3, rtol=0)


def test_both_paths_agree_over_a_clip(name):
    model = nm.load(name)
    clip = stimuli.overlapping_squares(texture="gravel", side_px=24, size_px=57, frames=5).frames[None]
    with plain_pytorch():
        plain = model(clip).flow
    assert (model(clip).flow - plain).norm(dim=2).mean() < 0.01


def test_double_precision_agrees(name):
    flow = small(name).double()(fakes.video()).flow
    assert flow.dtype == torch.float64
    assert (flow - small(name)(fakes.video()).flow).abs().mean() < 1e-3


def test_gradients_reach_the_frames_and_stay_finite_on_blank_ones(name):
    clips = torch.cat([fakes.video(), torch.zeros_like(fakes.video())]).requires_grad_()
    flow = small(name)(clips).flow
    flow.sum().backward()
    assert flow.isfinite().all()
    assert clips.grad.isfinite().all()
    assert clips.grad[0].abs().sum() > 0


def test_nothing_strays_from_the_device(name):
    model = small(name)
    with FakeTensorMode(allow_non_fake_inputs=True), torch.no_grad():
        fakes.move_to_fake_cuda(model)
        percept = model(torch.empty(1, 3, 3, 37, 45, device="cuda"))
    assert percept.flow.device.type == "cuda"


def test_it_survives_pickling_and_copying(name):
    model = small(name)
    clone = pickle.loads(pickle.dumps(copy.deepcopy(model)))
    assert torch.equal(clone(fakes.video()).flow, model(fakes.video()).flow)
