import numpy as np
import pytest
import tifffile
import torch
from fakes import drifting
from PIL import Image, ImageOps

import neuromotion as nm
from neuromotion.io import open_clip

FRAMES, OTHER = drifting(6), drifting(6, seed=1)
RGB = np.stack([FRAMES, OTHER, 255 - FRAMES], -1)
LUMA = RGB @ [0.299, 0.587, 0.114]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.tif"


def check(source, expected, atol=1e-3, **options):
    np.testing.assert_allclose(255 * nm.read_video(source, **options)[:, 0], expected, atol=atol)
    assert open_clip(source, **options).length == len(expected)


@pytest.mark.parametrize(
    ("data", "settings", "expected"),
    [
        (FRAMES, {"tile": (16, 16), "compression": "lzw", "bigtiff": True}, FRAMES),
        (FRAMES, {"imagej": True, "metadata": {"axes": "ZYX"}}, FRAMES),
        (FRAMES, {"ome": True, "metadata": {"axes": "TYX"}}, FRAMES),
        (FRAMES, {"metadata": None}, FRAMES),
        (FRAMES, {"volumetric": True, "tile": (16, 16, 16)}, FRAMES),
        (FRAMES, {"photometric": "miniswhite"}, 255 - FRAMES),
        (FRAMES > 99, {"photometric": "minisblack"}, 255 * (FRAMES > 99)),
        (FRAMES > 99, {"photometric": "miniswhite"}, 255 * (FRAMES <= 99)),
        (257 * FRAMES.astype("u2"), {"photometric": "miniswhite"}, 255 - FRAMES),
        (
            257 * FRAMES.astype("u2"),
            {"imagej": True, "truncate": True, "byteorder": ">", "metadata": {"axes": "TYX"}},
            FRAMES,
        ),
        (16 * FRAMES.astype("u2"), {"bitspersample": 12}, FRAMES / 4095 * 16 * 255),
        (RGB, {"imagej": True, "metadata": {"axes": "TYXS"}}, LUMA),
        (RGB.transpose(0, 3, 1, 2), {"photometric": "rgb", "planarconfig": "separate"}, LUMA),
        (
            RGB.transpose(0, 3, 1, 2),
            {"imagej": True, "metadata": {"axes": "TCYX", "mode": "composite"}},
            LUMA,
        ),
        (RGB.transpose(0, 3, 1, 2), {"photometric": "minisblack"}, LUMA),
        (
            FRAMES,
            {"photometric": "palette", "colormap": np.arange(65535, -1, -257, "u2")[None].repeat(3, 0)},
            255 - FRAMES,
        ),
    ],
)
def test_what_a_tiff_declares_is_honoured(path, data, settings, expected):
    try:
        tifffile.imwrite(path, data, **settings)
    except NotImplementedError:
        pytest.skip("This imagecodecs reads packed samples, but cannot write them.")
    check(path, expected)


@pytest.mark.parametrize(("mode", "compression"), [("YCbCr", None), ("YCbCr", "jpeg"), ("CMYK", "tiff_lzw")])
def test_other_colour_spaces(path, mode, compression):
    settings = {"quality": 100} if compression == "jpeg" else {}
    Image.fromarray(RGB[0]).convert(mode).save(path, compression=compression, **settings)
    check(path, LUMA[:1], atol=3)


@pytest.mark.parametrize("flavour", ["imagej", "ome"])
def test_channels_and_depth_are_asked_for(path, flavour):
    stack = np.zeros((6, 3, 2, 40, 48), np.uint8)
    stack[:, 2, 1] = FRAMES
    tifffile.imwrite(path, stack, metadata={"axes": "TZCYX"}, **{flavour: True})
    with pytest.raises(nm.InputError, match=r"3 depth planes.*plane=2"):
        nm.read_video(path)
    with pytest.raises(nm.InputError, match=r"2 channels.*channel=1, not 2"):
        nm.read_video(path, plane=2, channel=2)
    check(path, FRAMES, plane=2, channel=1)


def test_scanimages_channels_are_not_frames(path):
    pages = np.stack([OTHER, FRAMES], 1).reshape(12, 40, 48)
    tifffile.imwrite(path, pages, metadata=None, description="scanimage.SI.hChannels.channelSave = [1;2]")
    check(path, FRAMES, channel=1)


def test_a_stack_declared_as_channels_is_read_with_a_warning(path):
    tifffile.imwrite(path, FRAMES, imagej=True)
    with pytest.warns(nm.InputWarning, match="6 channels are read as frames.*axes=THW"):
        check(path, FRAMES)
    check(path, FRAMES, axes="THW")


def test_axes_overrule_the_pages(path):
    tifffile.imwrite(path, FRAMES.transpose(1, 2, 0))
    check(path, FRAMES, axes="HWT")


@pytest.mark.parametrize("metadata", [{}, None])
def test_appended_pages_keep_their_order_and_thumbnails_are_skipped(path, metadata):
    for index, frame in enumerate(FRAMES):
        tifffile.imwrite(
            path, frame, append=True, metadata=metadata, compression="zlib" if index % 2 else None
        )
    tifffile.imwrite(path, FRAMES[0, :9, :9], append=True, metadata=metadata, subfiletype=1)
    check(path, FRAMES)


def test_pages_beyond_a_description_are_read(path):
    tifffile.imwrite(path, FRAMES[0], description="ImageJ=1.53\nimages=1\n", metadata=None)
    for frame in FRAMES[1:]:
        tifffile.imwrite(path, frame, append="force", metadata=None)
    check(path, FRAMES)


def test_one_of_two_films_is_asked_for(path):
    with tifffile.TiffWriter(path, ome=True) as writer:
        for film in (OTHER, FRAMES):
            writer.write(film, metadata={"axes": "TYX"})
    with pytest.raises(nm.InputError, match="stream=1"):
        nm.read_video(path)
    check(path, FRAMES, stream=1)


def test_a_folder_gives_every_page(tmp_path):
    tifffile.imwrite(tmp_path / "stack.tif", FRAMES)
    tifffile.imwrite(tmp_path / "stack_1.tif", OTHER)
    check(tmp_path, np.concatenate([FRAMES, OTHER])[4:], start=4)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_orientation_of_sixteen_bits(tmp_path, path, orientation):
    image, deep = Image.fromarray(FRAMES[0]), 257 * FRAMES[0].astype("u2")
    image.getexif()[274] = orientation
    tifffile.imwrite(path, deep, extratags=[(274, "H", 1, orientation)])
    Image.fromarray(deep).save(tmp_path / "a.png", exif=image.getexif())
    for name in ("a.tif", "a.png"):
        check(tmp_path / name, [np.asarray(ImageOps.exif_transpose(image))])


def test_premultiplied_alpha(path):
    tifffile.imwrite(path, np.stack([FRAMES // 2] * 3 + [FRAMES], -1), photometric="rgb", extrasamples=[1])
    check(path, FRAMES // 2 + (255 - FRAMES), background=1)


def test_oblong_pixels_warn(path):
    tifffile.imwrite(path, FRAMES, resolution=(100, 200))
    with pytest.warns(nm.InputWarning, match="2 times as wide"):
        check(path, FRAMES)


def test_a_cut_off_file_warns(path):
    for frame in FRAMES:
        tifffile.imwrite(path, frame, append=True, metadata=None)
    with tifffile.TiffFile(path) as tiff:
        end = tiff.pages[4].offset
    path.write_bytes(path.read_bytes()[:end])
    with pytest.warns(nm.InputWarning, match="ends after 4 pages"):
        check(path, FRAMES[:4])


def test_signed_samples(path):
    signed = FRAMES.astype("i2") - 128
    for data, value_range in ((signed, (-128, 127)), (signed / 1000, (-0.128, 0.127))):
        tifffile.imwrite(path, data)
        with pytest.raises(nm.InputError, match="value_range"):
            nm.read_video(path)
        check(path, FRAMES, value_range=value_range)
    tifffile.imwrite(path, 100 * FRAMES.astype("i2"))
    with pytest.warns(nm.InputWarning, match="65535 is taken"):
        torch.testing.assert_close(nm.read_video(path)[:, 0], torch.tensor(FRAMES) / 655.35)
