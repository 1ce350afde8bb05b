"""From bytes to text."""

import codecs
import re

from rsn.tables.cells import TableError, quoted

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
LINE_END = re.compile(r"\r\n|\r|\n")
# Other code pages, read as Windows-1252, give whole words with no plain letter (Cyrillic, Greek,
# Asian scripts) or symbols inside words (Central European, DOS, Mac).
NOT_WESTERN = re.compile(r"[¡-ÿ]{4}|[A-Za-z][‚ƒ„†‡ˆ‰‹›¡¢£¤¥¦§¨©¬¯±³¶¸¹¼½¾¿÷][A-Za-z]")
REMEDY = (
    "Save the file as UTF-8 ('CSV UTF-8' in Excel), "
    "or set the encoding (--encoding), such as windows-1250."
)


def decode(content: bytes, encoding: str | None) -> str:
    """A byte-order mark outranks `encoding`, since one option serves all files of a command."""
    marked = next((name for mark, name in MARKS if content.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(content)
    text = _decode_as(content, encoding) if encoding else _utf8_or_western(content)
    # DOS programs end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a\r\n")
    _check_not_binary(text)
    return text


def _check_not_binary(text: str) -> None:
    if control := CONTROL.search(text):
        raise TableError(
            f"it holds the control character {control[0]!r}, so it is a binary or damaged file. "
            "Bring CSV, TSV or .xlsx.",
            _row_after(text[: control.start()]),
        )


def _unmarked_utf16(content: bytes) -> str | None:
    """In UTF-16 every other byte of Latin text is zero."""
    start = content[:400]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if abs(even - odd) <= len(start) / 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _decode_as(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        row = _row_after(content[: error.start].decode(encoding, "replace"))
        raise TableError(f"the text is not valid {encoding}. {REMEDY}", row) from None


def _utf8_or_western(content: bytes) -> str:
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError as error:
        row = _row_after(content[: error.start].decode("utf-8"))
    _check_not_binary(content.decode("latin-1").rstrip("\x1a\r\n"))
    if re.search("[\xa0-\u024f]", content.decode("utf-8", "replace")):
        raise TableError(f"the text is only partly UTF-8. {REMEDY}", row)
    text = _decode_as(content, "windows-1252")
    if odd := NOT_WESTERN.search(text):
        raise TableError(
            f"the text is not UTF-8, and as Windows-1252 it reads {quoted(odd[0])}. {REMEDY}",
            _row_after(text[: odd.start()]),
        )
    return text


def _row_after(text: str) -> int:
    return 1 + sum(1 for _ in LINE_END.finditer(text))
