import warnings
from fractions import Fraction

import av
import fakes
import numpy as np
import pytest

from neuromotion import InputError
from neuromotion.io.movies import describe_movie, read_movie

FRAMES = fakes.drifting(24, 48, 64, u=5)
CONTAINERS = [
    ("mpg", "mpeg1video"),
    ("vob", "mpeg2video"),
    ("ts", "mpeg2video"),
    ("ts", "libx264"),
    ("m2ts", "libx264"),
    ("mkv", "libx264"),
    ("avi", "libx264"),
    ("avi", "mpeg4"),
    ("flv", "libx264"),
    ("wmv", "wmv2"),
]


def film(container, codec="ffv1", frames=FRAMES[:3], rate=25, pix_fmt="gray", **settings):
    height, width = frames.shape[1:3]
    return container.add_stream(codec, rate, width=width, height=height, pix_fmt=pix_fmt, **settings)


def fill(container, stream, frames=FRAMES[:3], layout="gray", times=None):
    for time, pixels in zip(times or range(len(frames)), frames, strict=False):
        frame = av.VideoFrame.from_ndarray(pixels, layout)
        frame.pts = time
        container.mux(stream.encode(frame))
    container.mux(stream.encode())


def read(path, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        frames = list(read_movie(path, **options))
    return frames, " ".join(str(warning.message) for warning in caught)


@pytest.mark.skipif(not hasattr(av.VideoStream, "set_display_rotation"), reason="PyAV cannot write it")
@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("turns", range(4))
def test_all_eight_orientations(tmp_path, turns, mirrored):
    with av.open(tmp_path / "a.mov", "w") as container:
        stream = film(container, "png")
        stream.set_display_rotation(90 * turns, hflip=mirrored)
        fill(container, stream)
    frames, said = read(tmp_path / "a.mov")
    np.testing.assert_array_equal(frames[2][..., 0], np.rot90(FRAMES[2], turns)[:, :: 1 - 2 * mirrored])
    assert not said


def test_a_mirror_in_the_track_header(tmp_path):
    content = fakes.save_movie(tmp_path / "a.mov", FRAMES[:2], "png").read_bytes()
    start = content.index(b"tkhd") + 44
    transposed = np.array([0, 2**16, 0, 2**16, 0], ">i4").tobytes()
    (tmp_path / "a.mov").write_bytes(content[:start] + transposed + content[start + 20 :])
    np.testing.assert_array_equal(read(tmp_path / "a.mov")[0][1][..., 0], FRAMES[1].T)


def test_pixels_are_made_square(tmp_path):
    with av.open(tmp_path / "a.mp4", "w") as container:
        stream = film(container, "libx264", pix_fmt="yuv420p")
        stream.codec_context.sample_aspect_ratio = Fraction(3, 2)
        fill(container, stream)
    frames, said = read(tmp_path / "a.mp4")
    assert (frames[0].shape, said.count("not square")) == ((48, 96, 3), 1)


def test_interlacing_warns(tmp_path):
    with av.open(tmp_path / "a.mp4", "w") as container:
        fill(container, film(container, "libx264", pix_fmt="yuv420p", options={"x264-params": "tff=1"}))
    assert read(tmp_path / "a.mp4")[1].count("is interlaced") == 1


@pytest.mark.parametrize("suffix", ["mkv", "avi", "mov"])
@pytest.mark.parametrize("rate", [Fraction(30000, 1001), 144, 360, 480, 960, 1000])
def test_rounded_times_are_steady_and_a_dropped_frame_is_not(tmp_path, suffix, rate):
    for times in ([*range(24)], [*range(11), *range(12, 25)]):
        with av.open(path := tmp_path / f"a.{suffix}", "w") as container:
            fill(
                container,
                film(container, "png" if suffix == "mov" else "ffv1", rate=rate),
                FRAMES,
                times=times,
            )
        said = read(path)[1]
        if times[-1] == 23:
            assert not said
            assert describe_movie(path)[1] == pytest.approx(float(rate), rel=1e-3)
        elif (suffix, rate) != ("mkv", 960):  # there a dropped frame is as long as a rounded one
            assert "variable frame rate from frame 11" in said
            assert "cut off" not in said


@pytest.mark.parametrize(("suffix", "codec"), CONTAINERS)
def test_only_a_cut_off_file_warns(tmp_path, suffix, codec):
    path = fakes.save_movie(tmp_path / f"a.{suffix}", FRAMES, codec, "yuv420p")
    frames, said = read(path)
    assert (len(frames), said) == (24, "")
    content = path.read_bytes()
    path.write_bytes(content[: len(content) * 3 // 5 | 1])
    said = read(path)[1]
    assert "cut off" in said
    assert "variable" not in said


@pytest.mark.parametrize(
    ("suffix", "codec", "block"),
    [("ts", "libx264", 188), ("ts", "mpeg2video", 188), ("mpg", "mpeg1video", 2048)],
)
def test_a_cut_between_packets_warns(tmp_path, suffix, codec, block):
    path = fakes.save_movie(
        tmp_path / f"a.{suffix}", fakes.drifting(1, 192, 256).repeat(2, 0), codec, "yuv420p"
    )
    path.write_bytes(path.read_bytes()[: 4200 // block * block])
    assert "cut off" in read(path)[1]


def test_a_change_of_size_is_named(tmp_path):
    parts = [fakes.save_movie(tmp_path / f"{n}.h264", FRAMES[:3, :n], "libx264", "yuv420p") for n in (48, 32)]
    (tmp_path / "a.h264").write_bytes(b"".join(part.read_bytes() for part in parts))
    assert "to 64x32 at frame 3" in read(tmp_path / "a.h264")[1]


def test_the_film_is_found_among_the_streams(tmp_path):
    with av.open(tmp_path / "a.mkv", "w") as container:
        clips = [FRAMES[:1], FRAMES[:3, :16, :16].copy(), FRAMES[:4]]
        for stream, frames in [(film(container, frames=frames), frames) for frames in clips]:
            fill(container, stream, frames)
    frames, said = read(tmp_path / "a.mkv")
    assert len(frames) == 4
    assert "stream=2 (64x48) is read" in said
    assert "stream=1 (16x16)" in said
    assert "stream=0" not in said
    frames, said = read(tmp_path / "a.mkv", stream=1)
    assert (len(frames), said) == (3, "")
    with pytest.raises(InputError, match="no stream=3"):
        describe_movie(tmp_path / "a.mkv", 3)


@pytest.mark.parametrize(
    ("name", "codec", "pix_fmt"),
    [("a.mov", "qtrle", "argb"), ("a.mkv", "ffv1", "yuva444p10le"), ("a.webm", "libvpx-vp9", "yuva420p")],
)
def test_alpha_is_kept(tmp_path, name, codec, pix_fmt):
    pixels = np.zeros((2, 48, 64, 4), np.uint8)
    pixels[:, :, 32:, 3] = 255
    with av.open(tmp_path / name, "w") as container:
        fill(container, film(container, codec, pix_fmt=pix_fmt), pixels, "rgba")
    frame = read(tmp_path / name)[0][1]
    np.testing.assert_allclose(frame[9, [9, 50], 3] / np.iinfo(frame.dtype).max, [0, 1], atol=0.02)


def test_a_fourth_byte_of_zeros_is_no_alpha(tmp_path):
    pixels = np.stack([FRAMES[:2]] * 3 + [0 * FRAMES[:2]], -1)
    with av.open(tmp_path / "a.avi", "w") as container:
        fill(container, film(container, "rawvideo", pix_fmt="bgra"), pixels, "bgra")
    np.testing.assert_array_equal(read(tmp_path / "a.avi")[0], pixels[..., :3])


@pytest.mark.parametrize("full_range", [False, True])
@pytest.mark.parametrize(
    ("matrix", "red", "blue"), [(1, 0.2126, 0.0722), (6, 0.299, 0.114), (9, 0.2627, 0.0593)]
)
def test_colour_range_and_matrix(tmp_path, full_range, matrix, red, blue):
    r, g, b = colour = np.array([0.8, 0.3, 0.1])
    luma = red * r + (1 - red - blue) * g + blue * b
    chroma = np.array([(b - luma) / (1 - blue), (r - luma) / (1 - red)]) / 2
    yuv = [255 * luma, *(128 + 255 * chroma)] if full_range else [16 + 219 * luma, *(128 + 224 * chroma)]
    planes = np.round(yuv).astype(np.uint8)[:, None, None] * np.ones((48, 64), np.uint8)
    with av.open(tmp_path / "a.mkv", "w") as container:
        stream = film(container, pix_fmt="yuv444p", color_range=1 + full_range, colorspace=matrix)
        fill(container, stream, [planes], "yuv444p")
    np.testing.assert_allclose(read(tmp_path / "a.mkv")[0][0][9, 9], 255 * colour, atol=2)
