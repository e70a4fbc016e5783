"""Alpha, channels, timing and contrast."""

import re

import cv2
import fakes
import numpy as np
import pytest
from PIL import Image

import neuromotion as nm
from neuromotion.io import open_clip
from neuromotion.io.images import read_pixels

FRAMES = fakes.drifting(5)
DOTS = FRAMES > 150
RED_GREEN = np.where(DOTS[..., None], np.uint8([255, 0, 0]), np.uint8([0, 130, 0]))


def check(source, expected, **options):
    np.testing.assert_allclose(nm.read_video(source, **options)[:, 0], expected, atol=1e-5)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_alpha_is_laid_over_a_background(tmp_path, dtype):
    pixels, path = np.zeros((40, 48, 4), dtype), tmp_path / "a.png"
    pixels[DOTS[0], 3] = np.iinfo(dtype).max
    cv2.imwrite(str(path), pixels)
    with pytest.warns(nm.InputWarning, match="transparent.*background="):
        check(path, ~DOTS[:1] / 2)
    check(path, ~DOTS[:1], background=1)
    check(path, 0.299 * ~DOTS[:1], background=[1, 0, 0])
    check(path, DOTS[:1], channel="alpha")
    assert not read_pixels(path).any()


@pytest.mark.parametrize("mode", ["L", "P", "RGB", "I;16"])
def test_one_colour_may_be_transparent(tmp_path, mode):
    image = Image.fromarray(DOTS[0] * (np.uint16(65535) if mode == "I;16" else np.uint8(255))).convert(mode)
    image.save(tmp_path / "a.png", transparency=(0, 0, 0) if mode == "RGB" else 0)
    check(tmp_path, 0.25 + 0.75 * DOTS[:1], background=0.25)


def test_a_screenshots_empty_alpha_is_ignored():
    with pytest.warns(nm.InputWarning, match="alpha is ignored"):
        check(np.stack([FRAMES] * 3 + [0 * FRAMES], -1), FRAMES / 255)


@pytest.mark.parametrize(("suffix", "settings"), [("gif", {}), ("png", {}), ("webp", {"lossless": True})])
def test_merged_frames_are_repeated_and_uneven_ones_warn(tmp_path, suffix, settings):
    path, held = tmp_path / f"a.{suffix}", FRAMES[[0, 1, 1, 1, 2]]
    first, *rest = map(Image.fromarray, held)
    first.save(path, save_all=True, append_images=rest, duration=40, **settings)
    check(path, held / 255)
    check(path, held[2::2] / 255, start=2, step=2)
    assert (open_clip(path).length, open_clip(path).frames_per_s) == (5, 25)
    first, *rest = map(Image.fromarray, FRAMES[:3])
    first.save(path, save_all=True, append_images=rest, duration=[100, 150, 100], **settings)
    with pytest.warns(nm.InputWarning, match="variable frame rate"):
        check(path, FRAMES[:3] / 255)


def test_a_pgms_maxval_is_white(tmp_path):
    (tmp_path / "a.pgm").write_bytes(
        b"P5 48 40 1020\n" + (4 * FRAMES[0].astype("u2")).astype(">u2").tobytes()
    )
    check(tmp_path, FRAMES[:1] / 255)


def test_a_damaged_frame_that_is_skipped_does_no_harm(tmp_path):
    (fakes.save_frames(tmp_path, FRAMES) / "0.png").write_text("x")
    check(tmp_path, FRAMES[1:] / 255, start=1)


def test_equal_luma_warns_with_a_channel_that_helps():
    with pytest.warns(nm.InputWarning, match="channel=red"):
        nm.read_video(RED_GREEN)
    check(RED_GREEN, DOTS, channel="red")
    check(RED_GREEN, ~DOTS * 130 / 255, channel=1)


@pytest.mark.parametrize(
    "counts", [FRAMES // 16 + np.uint16(20000), 4 * FRAMES.astype("u2"), DOTS.astype("u1")]
)
def test_camera_counts_warn_with_a_range_that_helps(tmp_path, counts):
    for source in (
        counts,
        fakes.save_movie(tmp_path / "a.mkv", counts, "ffv1", "gray" + "16le" * (counts.itemsize - 1)),
    ):
        with pytest.warns(nm.InputWarning, match="no contrast") as caught:
            nm.read_video(source)
        value_range = [int(x) for x in re.search(r"\[(\d+),(\d+)\]", str(caught[0].message)).groups()]
        assert nm.read_video(source, value_range=value_range).std() > 0.1


def test_a_hot_pixel_does_not_hide_faintness():
    counts = FRAMES // 16 + np.uint16(500)
    counts[:, 3, 3] = 65535
    with pytest.warns(nm.InputWarning, match=r"value_range=\[500,515\]"):
        nm.read_video(counts)
    with pytest.warns(nm.InputWarning, match="few pixels"):
        assert nm.read_video(counts, value_range=[500, 515]).std() > 0.1


@pytest.mark.parametrize("frames", [0 * FRAMES, 0 * FRAMES + 128, DOTS + np.uint8(127), FRAMES // 100 + 127])
def test_blank_and_faint_stimuli_are_read_as_they_are(frames):
    check(frames, frames / 255)


@pytest.mark.parametrize(
    "option", [{"channel": "pink"}, {"channel": 1}, {"background": 128}, {"plane": 1}, {"stream": -1}]
)
def test_a_wrong_option_is_named(option):
    with pytest.raises(nm.InputError, match=next(iter(option))):
        nm.read_video(FRAMES, **option)
