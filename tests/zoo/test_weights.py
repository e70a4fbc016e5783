import os

import pytest
import safetensors.torch
import torch
from hypothesis import given
from hypothesis import strategies as st

import neuromotion as nm
from neuromotion.zoo.weights import SHIPPED

CONTENT = (SHIPPED / "nowlan1993_crossings.safetensors").read_bytes()


@given(st.integers(0, 600) | st.integers(0, len(CONTENT) - 1), st.booleans())
def test_a_damaged_file_is_named_or_harmless(tmp_path, position, cut):
    damaged = (
        CONTENT[:position]
        if cut
        else CONTENT[:position] + bytes([CONTENT[position] ^ 1]) + CONTENT[position + 1 :]
    )
    (tmp_path / "w.safetensors").write_bytes(damaged)
    try:
        loaded = nm.load("nowlan1993", weights=tmp_path / "w.safetensors")
    except nm.InputError as error:
        assert "w.safetensors" in str(error)
    else:
        torch.testing.assert_close(loaded.state_dict(), nm.load("nowlan1993").state_dict(), rtol=0, atol=0)


@pytest.mark.parametrize("weights", ["nowlan1993", "nowlan1993_varied"])
def test_weights_from_before_the_hidden_units_compute_what_they_did(weights):
    frames = nm.stimuli.plaid(size_px=64, frames=8).frames[None]
    full, single_layer = (
        nm.load(name, weights=weights)(frames, record=["output"]).activity["output"].values
        for name in ("nowlan1993", "nowlan1993_paper")
    )
    torch.testing.assert_close(full, single_layer, rtol=0, atol=0)


def test_mismatched_weights_are_named(tmp_path):
    with pytest.raises(nm.InputError, match="is for another model"):
        nm.load("nowlan1993", "spaces.velocity.directions=4")
    with pytest.raises(nm.InputError, match="is for another model"):
        nm.load("nowlan1993_paper", weights="nowlan1993_crossings")
    with pytest.raises(nm.InputError, match="no trained parameters"):
        nm.load("bayerl2004", weights="nowlan1993")
    safetensors.torch.save_file({}, tmp_path / "new.safetensors", {"format_version": "2"})
    with pytest.raises(nm.InputError, match="Upgrade"):
        nm.load("nowlan1993", weights=tmp_path / "new.safetensors")


def test_a_checkpoint_never_runs_code(tmp_path):
    class MakesAFolder:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "made"),)

    torch.save({"format_version": 1, "state_dict": MakesAFolder()}, tmp_path / "a.ckpt")
    with pytest.raises(nm.InputError, match="more than tensors"):
        nm.load("nowlan1993", weights=tmp_path / "a.ckpt")
    assert not (tmp_path / "made").exists()
