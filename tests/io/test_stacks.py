import fakes
import numpy as np
import pytest
import scipy.io
import tifffile
import torch
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import neuromotion as nm
from neuromotion.io import read_disparity, stacks, write_disparity

FRAMES = fakes.drifting(5)
EXPECTED = torch.from_numpy(FRAMES)[:, None] / 255
RGB = FRAMES[..., None].repeat(3, -1)


@pytest.mark.parametrize(
    "stack",
    [
        FRAMES,
        FRAMES.transpose(1, 2, 0) / 255,
        RGB,
        RGB.transpose(1, 2, 3, 0),
        EXPECTED.numpy(),
        257 * FRAMES.astype(np.uint16),
    ],
)
def test_evident_layouts_need_no_options(tmp_path, stack):
    np.save(tmp_path / "a.npy", stack)
    scipy.io.savemat(tmp_path / "a.mat", {"movie": stack, "rate": 60})
    for name in ("a.npy", "a.mat"):
        torch.testing.assert_close(nm.read_video(tmp_path / name), EXPECTED)


def test_what_is_unclear_is_asked_for(tmp_path):
    long = fakes.drifting(30)
    scipy.io.savemat(tmp_path / "a.mat", {"movie": long.transpose(1, 2, 0) / 127.5 - 1, "mask": long})
    options = {}
    for key, value in (("variable", "movie"), ("axes", "HWT"), ("value_range", (-1, 1))):
        with pytest.raises(nm.InputError, match=f"{key}="):
            nm.read_video(tmp_path / "a.mat", **options)
        options[key] = value
    torch.testing.assert_close(nm.read_video(tmp_path / "a.mat", **options, stop=5), EXPECTED)


def test_a_pickled_array_is_refused(tmp_path):
    np.save(tmp_path / "a.npy", np.array([{}, {}]))
    with pytest.raises(nm.InputError, match="array of numbers"):
        nm.read_video(tmp_path / "a.npy")


@pytest.mark.parametrize("pages", [FRAMES / 255, (RGB / 255).astype(np.float32), 257 * RGB.astype(np.uint16)])
def test_float_and_deep_colour_tiff_pages(tmp_path, pages):
    tifffile.imwrite(tmp_path / "a.TIFF", pages, photometric="rgb" if pages.ndim == 4 else "minisblack")
    torch.testing.assert_close(nm.read_video(tmp_path / "a.TIFF"), EXPECTED)


@given(st.sampled_from(["a.npy", "a.pfm"]), st.integers(0, 127), st.integers(1, 255), st.booleans())
@pytest.mark.filterwarnings("ignore")
def test_damaged_bytes_give_a_result_or_a_named_error(tmp_path, name, position, change, cut):
    np.save(tmp_path / "a.npy", FRAMES)
    write_disparity(tmp_path / "a.pfm", torch.ones(6, 7))
    content = bytearray((tmp_path / name).read_bytes())
    content[position] ^= change
    (tmp_path / name).write_bytes(content[:position] if cut else content)
    try:
        result = (nm.read_video if name == "a.npy" else read_disparity)(tmp_path / name)
    except nm.InputError as error:
        assert name in str(error)
    else:
        assert not cut and result.numel()


@pytest.mark.parametrize(
    "source",
    [FRAMES, RGB, EXPECTED, EXPECTED[None], list(EXPECTED), list(RGB), [*map(Image.fromarray, FRAMES)]],
)
def test_arrays_in_memory(source):
    torch.testing.assert_close(nm.read_video(source), EXPECTED)


@pytest.mark.parametrize("stack", [FRAMES, FRAMES.transpose(1, 2, 0).copy(), np.asfortranarray(FRAMES)])
@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
def test_npz_in_blocks(tmp_path, monkeypatch, save, stack):
    monkeypatch.setattr(stacks, "_BLOCK_BYTES", 2 * FRAMES[0].size)
    save(tmp_path / "a.npz", movie=stack, rate=60, notes=np.array([{}]))
    torch.testing.assert_close(nm.read_video(tmp_path / "a.npz"), EXPECTED)
    save(tmp_path / "a.npz", *FRAMES)
    torch.testing.assert_close(nm.read_video(tmp_path / "a.npz"), EXPECTED)


def test_a_guess_for_square_frames_warns():
    with pytest.warns(nm.InputWarning, match="axes=THW or axes=HWT"):
        assert nm.read_video(fakes.drifting(30, 40, 40)).shape == (30, 1, 40, 40)


def test_depth_and_channels_of_an_array():
    volume = np.zeros((2, 5, 3, 40, 48), np.uint8)
    volume[1, :, 2] = FRAMES
    torch.testing.assert_close(nm.read_video(volume, axes="CTZYX", channel=1, plane=2), EXPECTED)
    with pytest.raises(nm.InputError, match="2 channels"):
        nm.read_video(volume, axes="CTZYX", plane=2)
