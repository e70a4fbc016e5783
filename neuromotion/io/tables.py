"""Tables as CSV."""

import csv
import io
import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import compress, count, islice
from pathlib import Path
from typing import Any

from neuromotion.errors import InputError

Line = tuple[int, list[str]]
"""A line's number, and its cells."""
_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?)(%?)")
_WITH_UNIT = re.compile(r"[-+]?[\d.,]+(\s\D+|°)")
_TOTALS = re.compile(r"(grand_|sub)?(totals?|sum|average):?")
_FRACTION = re.compile(r"[-+\u2212']?\d*([.,])\d+(?:[eE][-+]?\d+)?\s?%?")


def as_csv(rows: Sequence[Mapping[str, Any]]) -> str:
    """With every key of any row as a column. Text that a spreadsheet would run as a formula gets a leading '."""
    table = io.StringIO()
    writer = csv.DictWriter(table, list({name: None for row in rows for name in row}), lineterminator="\n")
    writer.writeheader()
    writer.writerows({name: _as_text(value) for name, value in row.items()} for row in rows)
    return table.getvalue()


def _as_text(value: Any) -> Any:
    return (
        f"'{value}"
        if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))
        else value
    )


def read_table(
    path: Path, landmark: str | None = None, names: Collection[str] = (), numbers: Collection[str] = ()
) -> list[dict[str, Any]]:
    """The rows of a CSV file by its header, however a spreadsheet saved it. Cells are numbers, truths or text.

    Args:
        landmark: a column that the table must have. Lines above the header that holds it are titles.
        names: columns that are given this spelling, whatever their case and spaces. They may have no empty cell.
        numbers: columns that must hold numbers.
    """
    (header_line, header), *lines = _from_header_on(_text(path), landmark, path)
    spellings = {_plain(name): name for name in (*names, *numbers, landmark or "")}
    header = [spellings.get(_plain(name), name) if name else "" for name in header]
    if twice := [name for name in header if name and header.count(name) > 1]:
        raise InputError(f"{path} has two columns '{twice[0]}' on line {header_line}. Rename one.")
    lines = [(n, cells) for n, cells in lines if list(map(_plain, cells)) != list(map(_plain, header))]
    if not lines:
        raise InputError(f"{path} has a header, and no rows below it.")
    for number, cells in lines:
        if number == lines[-1][0] and _TOTALS.fullmatch(_plain(next(filter(None, cells)))):
            raise InputError(f"Line {number} of {path} looks like a row of totals. Remove it.")
        if any(cells[len(header) :]):
            raise InputError(
                f"Line {number} of {path} has more cells than its header. If commas mark decimals, "
                "separate the cells with semicolons."
            )
    columns = {
        name: [(number, cells[index] if index < len(cells) else "") for number, cells in lines]
        for index, name in enumerate(header)
        if name
    }
    comma = _has_decimal_comma([cell for cells in columns.values() for cell in cells], path)
    values = {name: [_value(text, comma) for _, text in cells] for name, cells in columns.items()}
    for name in columns.keys() & {*names, *numbers}:
        _require_whole(path, name, columns[name], values[name], name in numbers)
    return [dict(zip(values, row, strict=True)) for row in zip(*values.values(), strict=True)]


def _text(path: Path) -> str:
    if not path.is_file():
        raise InputError(f"The table {path} does not exist.")
    content = path.read_bytes()
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path} is a spreadsheet's own file. Save it as CSV.")
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        return content.decode("utf-16", "replace")
    if b"\0" in content[:2]:
        return content.decode("utf-16-le" if content[0] else "utf-16-be", "replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def _from_header_on(text: str, landmark: str | None, path: Path) -> list[Line]:
    """The lines that are not blank, split at the sign that gives the header the most cells."""
    tables = []
    for delimiter in ",;\t|":
        reader = csv.reader(
            io.StringIO(text.rstrip("\x1a"), newline=None), delimiter=delimiter, skipinitialspace=True
        )
        with suppress(csv.Error):
            lines = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
            lines = [(number, cells) for number, cells in lines if any(cells)]
            is_header = (landmark is None or _plain(landmark) in map(_plain, cells) for _, cells in lines)
            tables += [lines[index:] for index in islice(compress(count(), is_header), 1)]
    if not tables:
        raise InputError(f"{path} has no header" + (f" with a column '{landmark}'." if landmark else "."))
    return max(tables, key=lambda lines: len(lines[0][1]))


def _plain(name: str) -> str:
    return re.sub(r"[\s_-]+", "_", name.strip().lower())


def _has_decimal_comma(cells: Sequence[tuple[int, str]], path: Path) -> bool:
    """One mark serves the whole file. "1,500" alone does not tell which, and is not guessed."""
    marks: dict[str, tuple[int, str]] = {}
    unclear = None
    for number, text in cells:
        if match := _FRACTION.fullmatch(text):
            if re.fullmatch(r"\D?[1-9]\d{0,2}[.,]\d{3}", text):
                unclear = unclear or ((number, text) if match[1] == "," else None)
            else:
                marks.setdefault(match[1], (number, text))
    if len(marks) > 1:
        (first, point), (second, comma) = marks["."], marks[","]
        raise InputError(
            f"{path} has '{point}' on line {first} and '{comma}' on line {second}. Use one decimal mark."
        )
    if unclear and not marks:
        raise InputError(
            f"On line {unclear[0]} of {path}, the comma of '{unclear[1]}' may mark decimals or thousands. "
            "Write numbers with a decimal point, and no separator of thousands."
        )
    return "," in marks


def _value(text: str, comma: bool) -> float | int | bool | str:
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    number = re.sub(r"\s", "", text).replace("\N{MINUS SIGN}", "-").lstrip("'")
    thousands = r"\." if comma else ","
    if re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}({thousands}\d{{3}})+([.,]\d+)?", number):
        number = re.sub(thousands, "", number)
    if not (match := _NUMBER.fullmatch(number.replace(",", ".") if comma else number)):
        return text
    value = float(Decimal(match[1]) / (100 if match[2] else 1))
    return int(value) if value.is_integer() else value


def _require_whole(
    path: Path, name: str, cells: Sequence[tuple[int, str]], values: Sequence[Any], numeric: bool
) -> None:
    """A column that is mostly numbers must be so throughout."""
    is_number = [not isinstance(x, str) or bool(_WITH_UNIT.fullmatch(x)) for x in values]
    numeric = numeric or 2 * sum(is_number) > len(values)
    for (number, text), value in zip(cells, values, strict=True):
        if not text or (numeric and isinstance(value, str)):
            found, wanted = f"'{text}'" if text else "nothing", "a number" if numeric else "a value"
            raise InputError(
                f"Line {number} of {path} has {found} under '{name}'. Give {wanted}, or remove the line."
            )
