import cv2
import fakes
import numpy as np
import pytest
import torch

from neuromotion import InputError, InputWarning
from neuromotion.io import read_disparity, read_flow, write_disparity, write_flow, write_video
from neuromotion.io.movies import read_movie

GREY = fakes.drifting(2)
COLOUR = np.stack([GREY, GREY // 2, 255 - GREY], -1)


@pytest.mark.parametrize(
    ("frames", "expected"),
    [
        (torch.from_numpy(GREY)[:, None], GREY[..., None]),
        (GREY[:, ::-1] / 255, GREY[:, ::-1, :, None]),
        (GREY > 128, 255 * (GREY > 128)[..., None]),
        (COLOUR, COLOUR),
        (torch.from_numpy(COLOUR).movedim(3, 1) / 255, COLOUR),
    ],
)
def test_frames_of_any_usual_kind_are_written_without_loss(tmp_path, frames, expected):
    write_video(tmp_path / "a.mkv", frames)
    assert (np.stack([*read_movie(tmp_path / "a.mkv")]) == expected).all()


def test_an_mp4_keeps_its_colours(tmp_path):
    write_video(tmp_path / "a.mp4", np.full((2, 16, 16, 3), (200, 80, 30), np.uint8))
    np.testing.assert_allclose([*read_movie(tmp_path / "a.mp4")][1][8, 8], (200, 80, 30), atol=3)


@pytest.mark.parametrize(
    ("frames", "message"),
    [
        (GREY / 127.5 - 1, r"\(frames \+ 1\) / 2"),
        (GREY * 1.0, "255"),
        (GREY.astype(np.uint16), "Divide by white"),
        (GREY * np.nan, "NaN"),
        (GREY[None, :, None], r"frames\[0\]"),
        (GREY[:0], "must be"),
        (COLOUR[0], "must be"),
    ],
)
def test_frames_that_would_be_spoilt_are_refused(tmp_path, frames, message):
    with pytest.raises(InputError, match=message):
        write_video(tmp_path / "a.mkv", frames)
    assert not any(tmp_path.iterdir())


def test_faint_signed_frames_warn(tmp_path):
    with pytest.warns(InputWarning, match="clipped"):
        write_video(tmp_path / "a.mkv", (GREY / 255 - 0.5) / 5)


def test_flow_as_a_kitti_png(tmp_path):
    flow = torch.tensor([[[1.5, torch.nan, -512]], [[-0.25, torch.nan, 3]]])
    write_flow(tmp_path / "a.png", flow)
    stored = cv2.imread(str(tmp_path / "a.png"), cv2.IMREAD_UNCHANGED)[0, :, ::-1]
    assert stored.tolist() == [[32864, 32752, 1], [0, 0, 0], [0, 32960, 1]]
    torch.testing.assert_close(read_flow(tmp_path / "a.png"), flow, equal_nan=True)


def test_disparity_as_a_kitti_png(tmp_path):
    write_disparity(tmp_path / "a.png", np.array([[1.5, np.nan, 0]]))
    assert cv2.imread(str(tmp_path / "a.png"), cv2.IMREAD_UNCHANGED).tolist() == [[384, 0, 1]]
    np.testing.assert_array_equal(read_disparity(tmp_path / "a.png"), [[1.5, np.nan, 1 / 256]])


def test_a_flo_that_was_stored_as_png_opens(tmp_path):
    write_flow(tmp_path / "a.tmp", torch.ones(2, 3, 4))
    assert read_flow((tmp_path / "a.tmp").rename(tmp_path / "a.png")).eq(1).all()


@pytest.mark.parametrize(
    ("write", "name", "values", "message"),
    [
        (write_flow, "a.npy", np.ones((2, 3, 4)), r"\.flo"),
        (write_flow, "a.png", np.full((2, 3, 4), 512), "within 512"),
        (write_flow, "a.flo", np.ones((3, 4, 2)), "movedim"),
        (write_flow, "a.flo", np.ones((1, 5, 2, 3, 4)), r"flow\[0, 0\]"),
        (write_disparity, "a.flo", np.ones((3, 4)), r"\.pfm"),
        (write_disparity, "a.png", -np.ones((3, 4)), "from 0"),
        (write_disparity, "a.pfm", np.ones((1, 3, 4)), r"disparity\[0\]"),
    ],
)
def test_maps_that_do_not_fit_are_refused(tmp_path, write, name, values, message):
    with pytest.raises(InputError, match=message):
        write(tmp_path / name, values)
