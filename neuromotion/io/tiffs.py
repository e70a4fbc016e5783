"""Which pages of a TIFF are the frames of its film."""

import re
import struct
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from neuromotion.errors import InputError
from neuromotion.io.sources import Frame, Options, Picture, Source, damage_named
from neuromotion.io.stacks import Stack, axis_letters, evident_axes, open_stack
from neuromotion.io.tiff_pages import check_pixel_shape, decode_with_pillow, interpret, needs_pillow

TIFF_SUFFIXES = frozenset({".tif", ".tiff", ".btf", ".tf8", ".lsm", ".stk"})
_UNDECLARED_KINDS = ("generic", "uniform")
_AS_PLAIN_PAGES = {"is_ome": False, "is_imagej": False, "is_shaped": False}
_SCANIMAGE_CHANNELS = re.compile(r"channels?Save ?= ?\[([\d;, ]+)\]|numberOfChannelsSave ?= ?(\d+)")


@dataclass(frozen=True)
class _Film:
    """The frames of one of tifffile's series.

    Attributes:
        planes: (T, 1) or, for red, green and blue, (T, 3) indices of its pages.
        picked: whether they are those of one channel among several.
    """

    series: int
    planes: np.ndarray
    picked: bool


def first_page(path: Path) -> Picture:
    """Its first channel, whatever the axes are."""
    with _opened(path, {}) as tiff:
        page = tiff.pages[0]
        if needs_pillow(page):
            return decode_with_pillow(page)
        return interpret(page.asarray(), page, path, Options(channel=0))


def open_tiff(path: Path, options: Options, *, alone: bool) -> Source:
    """Unless the file is `alone`, it gives only its own pages, and none of other files that it names."""
    flags: dict[str, bool] = {}
    with _opened(path, flags) as tiff:
        _warn_if_cut_off(tiff, path, options)
        if not alone and tiff.series[0].size == tiff.series[0].keyframe.size:
            options = replace(options, axes=None)  # they cannot be those of a single frame
        if (not alone and tiff.is_ome and len(tiff.pages) == 1) or _has_undeclared_pages(tiff, path, options):
            flags = _AS_PLAIN_PAGES
        else:
            return _open(tiff, path, flags, options, alone)
    with _opened(path, flags) as tiff:
        return _open(tiff, path, flags, options, alone)


@contextmanager
def _opened(path: Path, flags: dict[str, Any]) -> Iterator[Any]:
    import tifffile

    with damage_named(path, f"the image {path}"), tifffile.TiffFile(path, **flags) as tiff:
        yield tiff


def _open(tiff: Any, path: Path, flags: dict[str, bool], options: Options, alone: bool) -> Source:
    films = []
    for index in _chosen_series(tiff, path, options):
        series = tiff.series[index]
        check_pixel_shape(series.keyframe, path, options)
        letters, shape = _axes(series, path, options)
        leading = _count_page_axes(series, letters, shape)
        if leading is None:
            # The pages cut across the frames, as when an (H, W, T) array is saved.
            array = series.asarray().reshape(shape)
            axes = None if "Q" in letters else letters.replace("S", "C")
            axes = axes.replace("Z", "T") if axes and "T" not in axes else axes
            return open_stack(Stack.of(array), str(path), replace(options, axes=axes, stream=None))
        planes, picked = _frame_planes(series, letters[:leading], shape[:leading], path, options, alone)
        films.append(_Film(index, _present(series, planes, path, options, alone), picked))
    frames = [(film, planes) for film in films for planes in film.planes]
    if len(films) > 1 and tiff.series[0].kind in _UNDECLARED_KINDS:
        # tifffile groups pages by how they are stored.
        frames.sort(key=lambda frame: tiff.series[frame[0].series][int(frame[1][0])].index)

    def decode(tiff: Any, film: _Film, planes: np.ndarray, origin: str) -> Picture:
        with damage_named(path, f"the image {path}"):
            first, *others = (_read(tiff.series[film.series], int(i), origin, options) for i in planes)
        values = np.dstack([plane.values for plane in (first, *others)]) if others else first.values
        return replace(first, values=values, picked=first.picked or film.picked)

    def iterate() -> Iterator[Frame]:
        with _opened(path, flags) as tiff:
            for number, (film, planes) in enumerate(frames):
                origin = f"Frame {number} of {path}" if len(frames) > 1 else str(path)
                yield origin, partial(decode, tiff, film, planes, origin)

    return Source(iterate, len(frames), _frames_per_s(tiff.imagej_metadata or {}))


def _warn_if_cut_off(tiff: Any, path: Path, options: Options) -> None:
    count, handle, layout = len(tiff.pages), tiff.filehandle, tiff.tiff
    promised = (tiff.imagej_metadata or {}).get("images", 1)
    cut = promised > count and tiff.series[0].kind in _UNDECLARED_KINDS
    if not cut and not tiff.is_scanimage and (position := tiff.pages.next_page_offset):
        handle.seek(position)
        link = handle.read(layout.offsetsize)
        cut = len(link) < layout.offsetsize or struct.unpack(layout.offsetformat, link)[0] >= handle.size
    if cut:
        options.warn_once("cut", f"{path} is damaged or cut off: it ends after {count} pages.")


def _has_undeclared_pages(tiff: Any, path: Path, options: Options) -> bool:
    """Whether pages were appended to a plain stack that its description does not count."""
    if tiff.series[0].kind not in ("imagej", "ome", "shaped"):
        return False
    declared = sum(level.size // level.keyframe.size for series in tiff.series for level in series.levels)
    if all(tiff.pages[index].aspage().is_reduced for index in range(declared, len(tiff.pages))):
        return False
    if all(sum(size > 1 for size in series.shape) <= series.keyframe.ndim + 1 for series in tiff.series):
        return True
    options.warn_once(
        "pages", f"{path} has {len(tiff.pages)} pages; only the {declared} it declares are read."
    )
    return False


def _chosen_series(tiff: Any, path: Path, options: Options) -> list[int]:
    """The series that make the film. Each write that appends to a file may have started a new one."""
    pages = {index: series.keyframe for index, series in enumerate(tiff.series)}
    full = [index for index, page in pages.items() if not (page.is_reduced or page.is_mask)] or list(pages)
    if options.stream is not None or len(full) == 1:
        return [full[options.pick("stream", len(full), path, "series")]]
    sizes = {index: (pages[index].imagelength, pages[index].imagewidth) for index in full}
    largest = max(sizes.values(), key=prod)
    main = [index for index in full if sizes[index] == largest]
    stacks = [index for index in full if tiff.series[index].size > pages[index].size]
    kind = tiff.series[0].kind
    if not set(stacks) <= set(main) or (len(main) > 1 and stacks and kind not in ("shaped", "generic")):
        options.pick("stream", len(full), path, "series of images")
    advice = f"To read one series alone, pick it, from stream=0 to stream={len(full) - 1}."
    if len(main) < len(full):
        options.warn_once(
            "series", f"{path} has {len(full) - len(main)} smaller page(s), skipped as previews. {advice}"
        )
    elif stacks and kind == "shaped":
        options.warn_once("series", f"{path} has {len(full)} series, read one after the other. {advice}")
    return main


def _axes(series: Any, path: Path, options: Options) -> tuple[str, tuple[int, ...]]:
    """Letters and sizes, without axes of one. S is a page's colour, and Q an axis that nothing names."""
    letters, shape = series.axes.translate(str.maketrans("YXI", "HWQ")), tuple(series.shape)
    if options.axes is not None:
        # A page's colour goes without saying.
        unnamed = letters[-1] == "S" and len(str(options.axes)) == len(shape) - 1
        letters = axis_letters(options.axes, shape[: len(shape) - unnamed]) + "S" * unnamed
    kept = [(letter, size) for letter, size in zip(letters, shape, strict=True) if size > 1 or letter in "HW"]
    letters, shape = "".join(letter for letter, _ in kept), tuple(size for _, size in kept)
    if letters == "QQHW":
        return evident_axes(shape, str(path), options), shape
    if letters in ("QHW", "THW") and (count := _scanimage_channels(series.keyframe)) > 1:
        return ("TCHW", (shape[0] // count, count, *shape[1:])) if shape[0] % count == 0 else (letters, shape)
    return letters, shape


def _scanimage_channels(page: Any) -> int:
    """Older versions of ScanImage interleave channels, and say so only in a text."""
    match = _SCANIMAGE_CHANNELS.search(f"{page.description} {page.software}")
    return 1 if match is None else int(match[2] or len(re.findall(r"\d+", match[1])))


def _count_page_axes(series: Any, letters: str, shape: Sequence[int]) -> int | None:
    """How many leading axes run over pages, if each page is one picture."""
    page = series.keyframe
    for count in range(len(shape)):
        if prod(shape[:count]) * page.size == series.size:
            within = letters[count:].replace("C", "S")
            flat = "Z" not in within and within == page.axes.translate(str.maketrans("YX", "HW"))
            return count if flat else None
    return None


def _frame_planes(
    series: Any, letters: str, shape: Sequence[int], path: Path, options: Options, alone: bool
) -> tuple[np.ndarray, bool]:
    """`planes` and `picked` of a film whose pages run over these axes."""
    imagej = series.parent.imagej_metadata or {}
    named = series.kind != "shaped" or "C" in series.axes
    channels = shape[letters.index("C")] if "C" in letters else 1
    rgb = channels == 3 and (options.axes is not None or not named or _is_rgb_composite(imagej))
    rgb &= series.keyframe.samplesperpixel == 1
    if "T" not in letters:
        # tifffile declares a bare stack as channels, and ImageJ as slices.
        bare = letters == "C" and alone and not rgb and options.channel is None
        free = [letter for letter in letters if letter != "C" and (letter != "Z" or options.plane is None)]
        time = "C" if bare else "Q" if "Q" in free else free[0] if free else ""
        if time not in ("", "Q") and not (time == "Z" and imagej and "spacing" not in imagej):
            things = {"C": "channels", "Z": "depth planes"}.get(time, f"steps of the axis {time}")
            options.warn_once(
                "axes",
                f"{path} declares no time, so its {shape[letters.index(time)]} {things} are read as frames. "
                f"If that is right, say so with axes={letters.replace(time, 'T')}HW; else pick one with "
                f"{'channel' if bare else 'plane'}=0.",
            )
        letters = letters.replace(time, "T", 1) if time else letters
    if len(set(letters)) < len(letters) or not set(letters) <= set("TZC"):
        raise InputError(
            f"{path} has the axes {series.axes} of shape {series.shape}, and its time is unclear. "
            "Name them with the letters T, Z, C, H and W, as in axes=TZCHW."
        )
    missing = [letter for letter in "TZC" if letter not in letters]
    planes = np.arange(prod(shape)).reshape([*shape, *[1] * len(missing)])
    planes = planes.transpose([[*letters, *missing].index(letter) for letter in "TZC"])
    planes = planes[:, options.pick("plane", planes.shape[1], path, "depth planes")]
    if rgb or planes.shape[1] == 1:
        return planes, False
    return planes[:, [options.pick("channel", planes.shape[1], path, "channels")]], True


def _is_rgb_composite(imagej: dict[str, Any]) -> bool:
    """ImageJ keeps deep colour as three channels, which are red, green and blue unless LUTs say otherwise."""
    brightest = [np.asarray(lut)[:, -1] > 0 for lut in imagej.get("LUTs", [])]
    return imagej.get("mode") == "composite" and (not brightest or np.array_equal(brightest, np.eye(3)))


def _present(series: Any, planes: np.ndarray, path: Path, options: Options, alone: bool) -> np.ndarray:
    """Without the frames that an acquisition declared but never took, or that another file of the clip gives."""
    if series.kind not in ("ome", "mmstack") or series.is_truncated:
        return planes
    pages = [[series[int(index)] for index in frame] for frame in planes]
    taken = np.array([None not in frame for frame in pages])
    if not taken.all():
        options.warn_once(
            "missing",
            f"{path} declares {len(taken)} frames, but {(~taken).sum()} are missing, from frame {taken.argmin()}. "
            "The others are read.",
        )
    if not alone:
        taken &= [frame[0] is not None and path.samefile(frame[0].parent.filehandle.path) for frame in pages]
    return planes[taken]


def _read(series: Any, index: int, origin: str, options: Options) -> Picture:
    tags = series.keyframe
    if series.is_truncated:  # as ImageJ saves more than 4 GB: one page's tags, then all the samples
        handle = series.parent.filehandle
        handle.seek(series.dataoffset + index * tags.nbytes)
        return interpret(
            handle.read_array(series.parent.byteorder + tags.dtype.char, tags.size), tags, origin, options
        )
    page = series[index]
    if series.kind in _UNDECLARED_KINDS:  # each page may have a palette or an orientation of its own
        page = tags = page.aspage()
    if needs_pillow(tags):
        return decode_with_pillow(page)
    handle = page.parent.filehandle
    elsewhere = handle.closed
    handle.open()
    try:
        return interpret(page.asarray(), tags, origin, options)
    finally:
        if elsewhere:
            handle.close()


def _frames_per_s(imagej: dict[str, Any]) -> float | None:
    unit_s = {"sec": 1, "s": 1, "ms": 1e-3, "msec": 1e-3, "min": 60}.get(imagej.get("tunit", "sec"), 0)
    interval_s = unit_s * float(imagej.get("finterval", 0))
    return 1 / interval_s if interval_s > 0 else float(imagej.get("fps", 0)) or None
