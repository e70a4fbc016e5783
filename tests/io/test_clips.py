import av
import cv2
import fakes
import numpy as np
import pytest
import torch
from av.video.reformatter import ColorRange
from PIL import Image

import neuromotion as nm
from neuromotion.io import open_clip, write_video

FRAMES = fakes.drifting(12)
EXPECTED = torch.from_numpy(FRAMES)[:, None] / 255


def test_a_folder_sorts_naturally_and_skips_stray_files(tmp_path):
    folder = fakes.save_frames(tmp_path / "clip [1]", FRAMES, "f{}.PNG")
    (folder / "notes.txt").write_text("x")
    (folder / "._f1.png").write_text("x")
    assert torch.equal(nm.read_video(folder), EXPECTED)
    assert torch.equal(nm.read_video(folder / "f1?.*"), EXPECTED[[10, 11]])
    assert torch.equal(nm.read_video([folder / "f3.PNG", str(folder / "f2.PNG")]), EXPECTED[[3, 2]])


@pytest.mark.parametrize(
    ("mode", "suffix"),
    [
        ("L", "pgm"),
        ("L", "bmp"),
        ("LA", "png"),
        ("RGB", "ppm"),
        ("RGBA", "png"),
        ("P", "png"),
        ("CMYK", "tif"),
    ],
)
def test_every_colour_mode_gives_the_same_luminance(tmp_path, mode, suffix):
    Image.fromarray(FRAMES[0]).convert(mode).save(tmp_path / f"frame.{suffix}")
    torch.testing.assert_close(nm.read_video(tmp_path), EXPECTED[:1])


@pytest.mark.parametrize(
    ("channels", "suffix"),
    [(1, "png"), (1, "pgm"), (1, "tif"), (3, "png"), (3, "ppm"), (3, "tif"), (4, "png")],
)
def test_sixteen_bits_are_kept(tmp_path, channels, suffix):
    pixels = np.random.default_rng(0).integers(0, 2**16, (9, 11, channels), np.uint16)
    pixels[..., 3:] = 65535
    cv2.imwrite(str(tmp_path / f"frame.{suffix}"), pixels)
    expected = pixels[..., :3] @ ([0.114, 0.587, 0.299] if channels > 1 else [1]) / 65535
    np.testing.assert_allclose(nm.read_video(tmp_path)[0, 0], expected, atol=1e-6)


@pytest.mark.parametrize("suffix", ["tif", "gif"])
def test_pages_are_frames(tmp_path, suffix):
    first, *rest = map(Image.fromarray, FRAMES)
    first.save(tmp_path / f"clip.{suffix}", save_all=True, append_images=rest)
    torch.testing.assert_close(nm.read_video(tmp_path / f"clip.{suffix}"), EXPECTED)


def test_exif_rotation_is_applied(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.fromarray(np.rot90(FRAMES[0])).save(tmp_path / "frame.png", exif=exif)
    assert torch.equal(nm.read_video(tmp_path), EXPECTED[:1])


@pytest.mark.parametrize(
    ("name", "codec", "pixel_format", "tolerance"),
    [
        ("a.mkv", "ffv1", "gray", 1e-6),
        ("a:b #1.mp4", "libx264", "yuv420p", 0.03),
        ("a.avi", "mjpeg", "yuvj420p", 0.03),
        ("a.mpg", "mpeg1video", "yuv420p", 0.03),
        ("a.webm", "libvpx-vp9", "yuv420p", 0.03),
    ],
)
def test_video_files(tmp_path, name, codec, pixel_format, tolerance):
    clip = nm.read_video(fakes.save_movie(tmp_path / name, FRAMES, codec, pixel_format))
    assert clip.shape == EXPECTED.shape
    assert (clip - EXPECTED).abs().mean() < tolerance


@pytest.mark.parametrize(("name", "codec"), [("a.mkv", "ffv1"), ("a.avi", "ffv1"), ("a.mov", "png")])
def test_tags_need_not_be_utf8(tmp_path, name, codec):
    content = fakes.save_movie(tmp_path / name, FRAMES, codec, tags={"title": "Zxrich"}).read_bytes()
    assert b"Zxrich" in content
    (tmp_path / name).write_bytes(content.replace(b"Zxrich", "Zürich".encode("latin-1")))
    torch.testing.assert_close(nm.read_video(tmp_path / name), EXPECTED)


def test_full_range_video_keeps_its_grey_levels(tmp_path):
    with av.open(tmp_path / "a.mkv", "w") as container:
        settings = {"width": 48, "height": 40, "pix_fmt": "yuv420p", "color_range": ColorRange.JPEG}
        stream = container.add_stream("ffv1", 25, **settings)
        for luma in FRAMES:
            frame = av.VideoFrame.from_ndarray(np.vstack([luma, np.full((20, 48), 128, np.uint8)]), "yuv420p")
            frame.color_range = ColorRange.JPEG
            container.mux(stream.encode(frame))
        container.mux(stream.encode())
    torch.testing.assert_close(nm.read_video(tmp_path / "a.mkv"), EXPECTED, rtol=0, atol=1 / 255)


@pytest.mark.parametrize(("name", "tolerance"), [("a.mkv", 1e-6), ("a.avi", 1e-6), ("a.mp4", 0.03)])
def test_written_video_reads_back(tmp_path, name, tolerance):
    write_video(tmp_path / name, EXPECTED, 50)
    assert open_clip(tmp_path / name).frames_per_s == 50
    assert (nm.read_video(tmp_path / name) - EXPECTED).abs().mean() < tolerance


def test_ten_bits_of_video_are_kept(tmp_path):
    ramp = np.linspace(0, 65535, 40 * 48).astype(np.uint16).reshape(1, 40, 48).repeat(2, 0)
    clip = nm.read_video(fakes.save_movie(tmp_path / "a.mkv", ramp, "ffv1", "yuv420p10le"))
    assert len(clip.unique()) > 800
    np.testing.assert_allclose(clip[:, 0], ramp / 65535, atol=0.01)


def test_a_variable_frame_rate_warns(tmp_path):
    with pytest.warns(nm.InputWarning, match="variable frame rate"):
        nm.read_video(fakes.save_movie(tmp_path / "a.mkv", FRAMES[:5], times=[0, 1, 2, 5, 6]))


def test_mistakes_are_named(tmp_path):
    for source, message in (
        (tmp_path, "no images"),
        (tmp_path / "*.png", "Found no file"),
        ([tmp_path / "a.png"], "not exist"),
    ):
        with pytest.raises(nm.InputError, match=message):
            nm.read_video(source)
    (tmp_path / "a.mp4").write_text("not a video")
    with pytest.raises(nm.InputError, match="as a video"):
        nm.read_video(tmp_path / "a.mp4")
    fakes.save_frames(tmp_path, [FRAMES[0], FRAMES[1, 1:]])
    with pytest.raises(nm.InputError, match=r"1\.png is 48x39, but the frames before it are 48x40"):
        nm.read_video(tmp_path)
    (tmp_path / "1.png").write_bytes((tmp_path / "0.png").read_bytes()[:200])
    with pytest.raises(nm.InputError, match=r"Cannot read the image .*1\.png"):
        nm.read_video(tmp_path)
    with pytest.raises(nm.InputError, match="white is unknown"):
        nm.read_video(fakes.save(tmp_path / "float.tif", FRAMES[0].astype(np.float32)))
