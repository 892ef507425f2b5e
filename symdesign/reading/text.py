"""Text as it is saved, typed or pasted, and the two syntaxes of a problem file."""

import codecs
import json
import locale
import os
import re
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from typing import Any

from symdesign import limits
from symdesign.errors import InputError
from symdesign.reading.messages import located, note, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)

_DECIMAL = r"(?:(?:0|[1-9][0-9]*+)(?:\.[0-9]*+)?|\.[0-9]++)(?:[eEdD][-+−–]?[0-9]++)?"
_PIECES = re.compile(
    r'''(?P<kept>"""(?s:.*?)(?:"""|\Z)|"(?:[^"\\\n]++|\\.)*+"?|'''
    r"""'{3}(?s:.*?)(?:'{3}|\Z)|'[^'\n]*+'?|\#.*)"""
    rf"|(?<=[\[,=:\s])(?P<number>[-+−–]?{_DECIMAL}(?:/{_DECIMAL})?)(?=[\s,\]}}#]|\Z)"
    r"|[\u00a0\u2009\u202f\u200b]"
)
_LONG_KEY = re.compile(
    rf"""(?m)(?:^|[{{,])[ \t\[]{{0,80}}+(?:(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+)"""
    rf"{{{limits.NESTING}}}"
)
_LONG_WORD = re.compile(rf"(?<!\w)\w{{{4 * limits.DIGITS}}}")
_NUMBER = re.compile(r"[0-9][-+./\w]*+")
_FENCE = re.compile(r"(?m)^```\w*+[ \t]*+$")
_TOO_DEEP = f"nested more than {limits.NESTING} deep; a matrix is a list of rows"


def read_bytes(path: str | os.PathLike[str], limit: int = limits.FILE_BYTES) -> bytes:
    """The bytes of a file, unless it is larger than the limit."""
    try:
        with Path(path).open("rb") as file:
            if (size := os.fstat(file.fileno()).st_size) <= limit:
                data = file.read(size or limit + 1)  # a pipe has no size
                if len(data) <= limit:
                    return data
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"{path}: cannot read it ({reason}); check the path") from None
    raise InputError(f"{path}: larger than the limit of {limit >> 20} MB; save the plant alone")


def read_text(path: str | os.PathLike[str], limit: int = limits.FILE_BYTES) -> str:
    """The text of a file in any usual encoding, with every line ending as a line feed."""
    data = read_bytes(path, limit)
    try:
        text = _decode(data, str(path))
    except UnicodeError:
        text = "\0"
    if "\0" in text:
        raise InputError(f"{path}: not a text file, or a damaged one; save it as UTF-8")
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if not text or text.isspace():
        raise InputError(f"{path}: the file is empty; check that it was saved")
    return _FENCE.sub("", text) if text.startswith("```") else text


def _decode(data: bytes, origin: str) -> str:
    """Decode by the byte-order mark, or else as UTF-16, UTF-8 or a Windows code page."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    head = data[:400]
    if 8 * head.count(0) > len(head):
        return data.decode("utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        text = data.decode("utf-8", "replace")
        damaged = text.count("\ufffd")
        if len(text) - len(text.encode("ascii", "ignore")) >= 2 * damaged:
            note(f"{origin}: read as UTF-8, but not all of it is; check the names in it")
            return text
        # Digits and signs are the same in every code page, so a wrong guess can touch only names.
        local = locale.getencoding()
        encoding = local if local.startswith("cp") and local != "cp65001" else "cp1252"
        note(f"{origin}: not UTF-8, so read as {encoding}; if names look wrong, save it as UTF-8")
        return data.decode(encoding, "replace")


def check_count(text: str, most: int) -> None:
    """Refuse a text with too many numbers, before a parser spends time and memory on them."""
    if len(text) > 2 * most and next(islice(_NUMBER.finditer(text), most, None), None):
        raise InputError(f"past the limit of {most:,} numbers; save the matrices to a .mat file")


def parse_json(text: str, origin: str) -> Any:
    """Parse JSON. Decimals and very long integers stay as their text, and so stay exact."""
    with located(origin):
        check_count(text, limits.ENTRIES)
        try:
            return _leniently(_load_json, text)
        except json.JSONDecodeError as error:
            raise _syntax_error("JSON", error.msg, text, error.lineno) from None


def _load_json(text: str) -> Any:
    return json.loads(
        text,
        parse_float=str,
        parse_int=lambda digits: int(digits) if len(digits) < 600 else digits,
        parse_constant=str,
        object_pairs_hook=_without_repeats,
    )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"the key {quoted(key)} is given twice; keep one")
        table[key] = value
    return table


def parse_toml(text: str, origin: str) -> Any:
    """Parse TOML. Decimals and very long integers stay as their text, and so stay exact."""
    import tomllib

    with located(origin):
        check_count(text, limits.TEXT_NUMBERS)
        if long := _LONG_WORD.search(text):  # tomllib takes over 100 bytes for each digit
            at = text.count("\n", 0, long.start()) + 1
            raise InputError(f"line {at}: a number has more than {limits.DIGITS} digits; round it")
        if _LONG_KEY.search(text):  # tomllib takes quadratic time and memory over such a key
            raise InputError(_TOO_DEEP)
        try:
            return _leniently(lambda source: tomllib.loads(source, parse_float=_bare), text)
        except InputError:
            raise
        except ValueError as error:
            reason, _, place = str(error).partition(" (at ")
            line = re.match(r"line ([0-9]+)", place)
            number = int(line[1]) if line else text.rstrip().count("\n") + 1
            raise _syntax_error("TOML", reason, text, number) from None


def _bare(decimal: str) -> str:
    return decimal.replace("_", "")


def _leniently(load: Callable[[str], Any], text: str) -> Any:
    """Load the text; failing that, put numbers such as −1, .5, 1/3 and 1D-2 in quotes first."""
    try:
        try:
            return load(text)
        except InputError:
            raise
        except ValueError:
            return load(_PIECES.sub(_respelled, text))
    except RecursionError:
        raise InputError(_TOO_DEEP) from None


def _respelled(piece: re.Match[str]) -> str:
    """Quote a number, keep a text or a comment, and turn an unusual space into a plain one."""
    return f'"{piece["number"]}"' if piece["number"] else piece["kept"] or " "


def _syntax_error(syntax: str, reason: str, text: str, number: int) -> InputError:
    """The error for a line that does not parse, with the likeliest remedy."""
    line = "".join(text.split("\n", number)[number - 1 : number]).strip()
    if "overwrite" in reason or "twice" in reason:
        mend = "give each key once"
    elif re.search(r"[^\x00-\x7f]\\", line):  # the second byte of a character, read on its own
        mend = "the file seems to be in Shift JIS (code page 932), GBK or Big5; save it as UTF-8"
    elif re.search("[“”‘’]", line):
        mend = "use straight quotes"
    else:
        mend = 'check brackets, commas and quotes. A matrix is [[0, 1], [2, 3]] or "[0 1; 2 3]"'
    return InputError(f"line {number}: not valid {syntax} ({reason[:80]}): {quoted(line)}; {mend}")
