"""What `cortex` measures, each in a quick form."""

import os
from pathlib import Path
from statistics import fmean

import peers
import pytest
import torch
from cortex_tables import patch_error_px
from unified_tables import read_pairs

import neuromotion as nm
from neuromotion import stimuli
from neuromotion.areas.cortex.planes import coherence, planar_flow
from neuromotion.measures.percepts import both_layers
from neuromotion.spaces.log_polar import tuning_width_px


@pytest.fixture(scope="module")
def model():
    return nm.load("cortex")


@pytest.fixture(scope="module")
def real(model):
    """Each real pair's errors, and the radii that should hold 90% of them."""
    root = Path(os.environ.get("NEUROMOTION_DATA", ""))
    if not all((root / name).is_dir() for name in ("middlebury-flow", "sintel", "kitti2012")):
        pytest.skip("Middlebury, Sintel or KITTI is missing")
    rows = []
    for pair in read_pairs(root):
        percept = model(pair.video[None])
        radii_px = 1 / percept.confidence[0, -1][pair.truth.isfinite().all(0)] - 1
        rows.append((pair, pair.errors(percept.flow[0, -1]), radii_px))
    return rows


@pytest.mark.xfail(reason="0.30, of which Urban3 alone is 0.11")
def test_middlebury(real):
    assert fmean(errors.mean() for pair, errors, _ in real if pair.is_middlebury) <= 0.26


@pytest.mark.parametrize("name", ["clean", pytest.param("final", marks=pytest.mark.xfail(reason="13"))])
def test_market_5(real, name):
    (error_px,) = (errors.mean() for pair, errors, _ in real if pair.name == f"market_5 {name}")
    assert error_px <= 7


@pytest.mark.xfail(reason="1.2 times its error")
def test_it_is_level_with_raft_small_on_sintel_and_kitti(real):
    if (raft := peers.raft_small_under(Path(os.environ["NEUROMOTION_DATA"]))) is None:
        pytest.skip("RAFT-small's weights are missing")
    fast = [(pair, errors) for pair, errors, _ in real if not pair.is_middlebury]
    assert fmean(errors.mean() / pair.errors(raft(pair.video)[-1]).mean() for pair, errors in fast) <= 1


@pytest.mark.xfail(reason="they cost 4% here, and 1% on all of Middlebury")
def test_earlier_frames_lower_the_error(model, real):
    (errors,) = (errors for pair, errors, _ in real if pair.name == "RubberWhale")
    longer = next(x for x in read_pairs(Path(os.environ["NEUROMOTION_DATA"]), 3) if x.name == "RubberWhale")
    assert longer.epes(model)[0] <= 0.95 * errors.mean()


@pytest.mark.xfail(reason="9%, 5% and nothing: the fine cells mend what MT gets wrong")
def test_each_cut_in_the_loop_costs_a_tenth(real):
    pairs, errors = zip(
        *((pair, errors.mean()) for pair, errors, _ in real if pair.is_middlebury), strict=True
    )
    for lesion in ("mt_to_v1", "mt_to_mt", "v2_to_mt"):
        cut = nm.load("cortex", "readouts.objects=null", "readouts.layers=null", lesions=[lesion])
        assert fmean(pair.epes(cut)[0] for pair in pairs) >= 1.1 * fmean(errors)


def test_it_beats_dis_on_middlebury_and_on_the_rest(real):
    for wanted in (True, False):
        ratios = [errors.mean() / pair.dis_epe() for pair, errors, _ in real if pair.is_middlebury == wanted]
        assert fmean(ratios) < 0.9


def test_the_radius_holds_nine_in_ten_of_held_out_velocities(real):
    shares = [(errors <= radii).float().mean() for pair, errors, radii in real if not pair.is_development]
    assert 0.85 <= fmean(shares) <= 0.95


@pytest.mark.parametrize(("side_px", "speed_px"), [(24, 6), (24, 25), (24, 40), (48, 10)])
def test_a_small_square_that_only_its_motion_sets_apart_is_followed(model, side_px, speed_px):
    assert patch_error_px(model, side_px, speed_px) < 1


def test_without_the_best_shifts_that_square_is_lost():
    lesions = ["small", "coarse_to_v1_fine", "wide_to_v1_fine"]
    assert patch_error_px(nm.load("cortex", lesions=lesions), 24, 25) > 5


def test_a_blank_wall_has_low_confidence(model):
    frames = stimuli.layered_scene(objects=0, size_px=128, frames=2, noise=0).frames
    frames[..., 64:] = 0.5
    confidence = model(frames[None]).confidence[0, 0]
    assert confidence[:, 90:].max() < confidence[:, :50].median() / 2


def test_it_counts_two_motions_on_a_transparent_scene_and_one_on_an_opaque_one(model):
    dots = stimuli.random_dots(directions_deg=(20, 200), density=0.15, frames=4, seed=3)
    assert both_layers(model(dots.frames[None]), dots) > 0.6
    counts = model(stimuli.layered_scene(objects=1, frames=4, seed=3).frames[None]).motion_count[0, -1]
    assert (counts > 1).float().mean() < 0.1


def test_a_plane_is_continued_from_the_trusted_places_past_a_stray_one():
    y, x = torch.meshgrid(torch.arange(48.0), torch.arange(64.0), indexing="ij")
    truth = torch.stack([0.1 * x - 0.05 * y, 0.08 * y + 1])[None]
    trust = (x < 48).float()[None, None]
    flow = truth * trust
    flow[..., 20:24, 30:34] = 20
    errors = (planar_flow(flow, trust, 4, 24.0, 4.0) - truth).norm(dim=1)[0]
    assert errors[4:-4, 48:60].mean() < 0.2
    assert errors[20:24, 30:34].mean() < 0.2


def test_chance_matches_have_no_say_in_the_plane_and_a_slanted_surface_has():
    flow = 0.05 * torch.arange(64.0).expand(1, 2, 48, 64).clone()
    flow[..., 40:] = 5 * torch.randn(1, 2, 48, 24, generator=torch.Generator().manual_seed(0))
    say = coherence(flow, 4, 7.0, 2.0)
    assert say[..., :30].min() > 0.9
    assert say[..., 44:].max() < 0.01


def test_mt_can_be_read_without_the_fine_cells():
    readout = "readouts.flow._target_=neuromotion.readouts.LogPolarReadout", "readouts.flow.area=mt"
    display = stimuli.layered_scene(objects=0, size_px=64, frames=2)
    errors = (nm.load("cortex", *readout)(display.frames[None]).flow[0] - display.flow).norm(dim=1)
    assert errors.median() < tuning_width_px(display.flow.norm(dim=1).median())


@pytest.mark.parametrize("change", ["rounds=[1,1]", "rounds=[1,0,1]", "rounds=2", "doubt_gains=[1]"])
def test_a_list_of_the_wrong_kind_is_refused(change):
    with pytest.raises(nm.InputError, match=change.split("=")[0]):
        nm.load("cortex", f"areas.v1_fine.{change}")
