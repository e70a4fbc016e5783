"""Whether a video file ends before its container says that it does. FFmpeg takes any end for the true one."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

_LONGEST_PACKET_BYTES = 2**16 + 2**10
_ASF_FILE_PROPERTIES = bytes.fromhex("a1dcab8c47a9cf118ee400c00c205365")


def is_cut_off(path: Path, container_format: str) -> bool | None:
    """None if a file of this format, as FFmpeg names it, does not tell by its layout."""
    if not (check := _CHECKS.get(container_format.split(",")[0])):
        return None
    with path.open("rb") as file:
        return check(file, path.stat().st_size)


def _read(file: BinaryIO, start: int, length: int) -> bytes:
    file.seek(max(start, 0))
    return file.read(length)


def _mp4(file: BinaryIO, size: int) -> bool:
    start = 0
    while len(header := _read(file, start, 16)) >= 8:
        length = int.from_bytes(header[:4], "big")
        length = int.from_bytes(header[8:], "big") if length == 1 else length
        if length < 8:  # the box runs to the end of the file, wherever that is
            break
        start += length
        if start > size:  # phones append data of their own, which is no box
            return header[4:8] in (b"mdat", b"moof", b"moov")
    return False


def _avi(file: BinaryIO, size: int) -> bool:
    start = 0
    while (header := _read(file, start, 8)).startswith(b"RIFF"):
        length = int.from_bytes(header[4:], "little")
        if length == 2**32 - 1:  # written to a pipe
            break
        if start + 8 + length > size:
            return True
        start += 8 + length + length % 2
    return False


def _matroska(file: BinaryIO, size: int) -> bool | None:
    head = _read(file, 0, 1024)
    start = head.find(b"\x18\x53\x80\x67") + 4
    if not 4 <= start < len(head):
        return None
    width = 9 - head[start].bit_length()
    unknown = 2 ** (7 * width) - 1
    length = int.from_bytes(head[start : start + width], "big") & unknown
    return None if length == unknown else start + width + length > size


def _asf(file: BinaryIO, size: int) -> bool:
    _, _, properties = _read(file, 0, _LONGEST_PACKET_BYTES).partition(_ASF_FILE_PROPERTIES)
    return int.from_bytes(properties[24:32], "little") > size


def _program_stream(file: BinaryIO, size: int) -> bool:
    """In a whole file some packet is followed by nothing but padding and the end code."""
    tail = _read(file, size - _LONGEST_PACKET_BYTES, _LONGEST_PACKET_BYTES)
    content_end = len(tail.rstrip(b"\x00\xff").removesuffix(b"\x00\x00\x01\xb9").rstrip(b"\x00\xff"))
    packets = re.finditer(rb"\x00\x00\x01[\xbb-\xff](..)", tail, re.DOTALL)
    return not any(content_end <= x.end() + int.from_bytes(x[1], "big") <= len(tail) for x in packets)


def _transport_stream(file: BinaryIO, size: int) -> bool:
    """In a whole file the last packets start with their sync byte, at one of the three spacings in use."""
    tail = _read(file, size - 4096, 4096).rjust(204)
    layouts = ((188, 188), (188, 192), (204, 204))
    return not any(set(tail[-last::-spacing][:4]) == {0x47} for last, spacing in layouts)


def _ogg(file: BinaryIO, size: int) -> bool:
    """The last page is whole, and is marked as the last."""
    tail = _read(file, size - _LONGEST_PACKET_BYTES, _LONGEST_PACKET_BYTES)
    page = tail[tail.rfind(b"OggS\x00") :]
    return len(page) < 27 or not page[5] & 4 or len(page) < 27 + page[26] + sum(page[27 : 27 + page[26]])


_CHECKS: dict[str, Callable[[BinaryIO, int], bool | None]] = {
    "mov": _mp4,
    "avi": _avi,
    "matroska": _matroska,
    "asf": _asf,
    "mpeg": _program_stream,
    "mpegts": _transport_stream,
    "ogg": _ogg,
}
