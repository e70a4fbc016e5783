"""The order in time of frames, from the names of their files."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from itertools import pairwise
from pathlib import Path
from statistics import median_low

from neuromotion.io.sources import Options

# A digit's neighbour is a separator, as in 2024-01-31, and no sign.
_NUMBER = re.compile(r"((?:(?<!\d)[-+])?\d+(?:\.\d+(?:e[-+]\d\d(?!\d))?)?)")
_CLOCK_OR_DATE = re.compile(r"(?<!\d)\d\d(?:\d\d)?([-_.:])\d\d\1\d\d|\d\dh\d\dm|\d{8}[-_t ]\d{4}")
_YEAR_LAST = re.compile(r"(?<![\d])(?<!\d{4}[-_.])(\d\d?)[-_.](\d\d?)[-_.]((?:19|20)\d\d)(?!\d)")
_TIME_FORMATS = {6: "%H%M%S", 8: "%Y%m%d", 9: "%H%M%S%f", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}
_GAP_STEPS = Decimal("1.6")  # time stamps are rounded, and jitter
_MEND = "Pick the frames with a glob, or give a list in the right order."


def natural_key(path: Path) -> tuple[list[int | str], str]:
    """Sorts 2 before 10."""
    parts = re.split(r"(\d+)", str(path).lower())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], str(path)


def in_time_order(paths: Sequence[Path], name: str, options: Options) -> list[Path]:
    """Paths in natural order, sorted again where their numbers have signs or decimals. Doubts and gaps warn."""

    def doubt(reason: str) -> None:
        options.warn_once("order", f"The order of the frames in {name} is in doubt: {reason}. {_MEND}")

    parts = [_NUMBER.split(str(path.with_suffix("")).lower()) for path in paths]
    patterns = [tuple(split[::2]) for split in parts]
    if len(set(patterns)) != 1:
        if stray := _stray(paths, patterns):
            doubt(f"{stray[0]} is not named like {stray[1]}")
        return list(paths)
    if _year_comes_last(paths):
        doubt("their dates do not start with the year")
    texts, columns = [], []
    for before, column in zip(patterns[0], zip(*(split[1::2] for split in parts), strict=True), strict=False):
        if len(set(column)) > 1:
            values, unclear = _values(column, before)
            texts.append(column)
            columns.append(values)
            if unclear:
                doubt(unclear)
    keys = [tuple(column[index] for column in columns) for index in range(len(paths))]
    order = sorted(range(len(paths)), key=keys.__getitem__)
    ordered = [paths[index] for index in order]
    for first, second in pairwise(order):
        if keys[first] == keys[second]:
            doubt(f"{paths[first].name} and {paths[second].name} have the same number")
            return ordered
    rising = [
        (text, column)
        for text, column in zip(texts, columns, strict=True)
        if all(column[first] < column[second] for first, second in pairwise(order))
    ]
    dated = len(columns) > 1 and _CLOCK_OR_DATE.search(paths[0].stem.lower())
    if rising:
        gaps = [_gaps([column[i] for i in order], [text[i] for i in order]) for text, column in rising]
        if shared := set.intersection(*gaps):
            earlier, later = ordered[min(shared)], ordered[min(shared) + 1]
            options.warn_once(
                "gap",
                f"The numbering in {name} has {len(shared)} gap(s), the first between {earlier.name} and "
                f"{later.name}. Flow across a gap spans the missing frames; restore them, or use start and stop.",
            )
    elif columns and not dated and len(set(columns[-1])) < len(paths):
        doubt("more than one number varies in their names, as with several channels or trials")
    return ordered


def _stray(paths: Sequence[Path], patterns: Sequence[tuple[str, ...]]) -> tuple[str, str] | None:
    """A name that does not belong to the numbered series, if there is one, and a name that does."""
    usual, count = Counter(patterns).most_common(1)[0]
    if count < max(2, len(paths) / 10):
        return None
    member = paths[patterns.index(usual)]
    for index, (path, pattern) in enumerate(zip(paths, patterns, strict=True)):
        # Recorders go on from stack.tif with stack_1.tif.
        leads = index == 0 and member.name.startswith(path.name.partition(".")[0] + "_")
        if pattern != usual and not leads:
            return (str(path), str(member)) if path.parent != member.parent else (path.name, member.name)
    return None


def _year_comes_last(paths: Sequence[Path]) -> bool:
    """Whether dates such as 31-01-2024 change in more than one part, so that they may sort wrongly."""
    dates = [match.groups() for path in paths if (match := _YEAR_LAST.search(path.stem))]
    return len(dates) == len(paths) and sum(len(set(part)) > 1 for part in zip(*dates, strict=True)) > 1


def _values(column: Sequence[str], before: str) -> tuple[list[Decimal], str | None]:
    """What the numbers at one place of the names mean, and what is unclear about that."""
    unclear = None
    if all(text[0] == "-" for text in column):
        if before[-1:].isalnum() or before[-1:] == ")" or any(Decimal(text) == 0 for text in column):
            column = [text[1:] for text in column]
        else:
            unclear = f"the dash of {column[0]} is read as a minus"
    values = [Decimal(text) for text in column]
    fractions = [text.partition(".")[2] for text in column]
    if len(set(map(len, fractions))) == 1 or not all(text.replace(".", "").isdigit() for text in column):
        return values, unclear
    # The dot of take1.9 and take1.10 starts a counter: nobody writes the decimal 1.10 beside 1.9.
    width = max(map(len, fractions))
    counted = [
        Decimal(f"{text.partition('.')[0]}.{fraction.zfill(width)}")
        for text, fraction in zip(column, fractions, strict=True)
    ]
    if any(len(fraction) > 1 and fraction[0] == "0" for fraction in fractions):
        return values, None
    if any(len(fraction) > 1 and fraction[-1] == "0" for fraction in fractions):
        return counted, None
    steps = [later - earlier for earlier, later in pairwise(sorted(set(values)))]
    same_order = [value for _, value in sorted(zip(counted, values, strict=True))] == sorted(values)
    if not same_order and (len(steps) < 2 or max(steps) > _GAP_STEPS * min(steps)):
        unclear = f"numbers such as {max(column, key=len)} are read as decimals"
    return values, unclear


def _gaps(values: Sequence[Decimal], texts: Sequence[str]) -> set[int]:
    """After which frames some are missing. The step from 120059 to 120100 is none."""
    gaps = _long_steps(values)
    if gaps and (layout := _TIME_FORMATS.get(len(texts[0].lstrip("-")))):
        try:
            times = [datetime.strptime(text.lstrip("-"), layout) for text in texts]
        except ValueError:
            return gaps
        gaps &= _long_steps([Decimal((time - times[0]).total_seconds()) for time in times])
    return gaps


def _long_steps(values: Sequence[Decimal]) -> set[int]:
    steps = [later - earlier for earlier, later in pairwise(values)]
    longest = _GAP_STEPS * median_low(steps)
    return {index for index, step in enumerate(steps) if step > longest}
