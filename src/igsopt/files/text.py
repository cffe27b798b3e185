"""Decode text files as editors and spreadsheets save them."""

import codecs
import re
from pathlib import Path

UNDECODED = "\N{REPLACEMENT CHARACTER}"

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PLAIN = {
    "\r\n": "\n",
    "\r": "\n",
    "\N{NO-BREAK SPACE}": " ",
    "\N{NARROW NO-BREAK SPACE}": " ",
    "\N{MINUS SIGN}": "-",
    "\N{ZERO WIDTH SPACE}": "",
    "\N{ZERO WIDTH NO-BREAK SPACE}": "",  # the byte-order mark, also inside joined files
}


def read_text(path: Path) -> str:
    """Return the text of a file, as `decode_text` gives it."""
    return decode_text(path.read_bytes())


def decode_text(data: bytes) -> str:
    """Return the text with plain line ends, spaces and minus signs.

    Bytes of a legacy code page become `UNDECODED`. No file says which page it uses, and in a
    title or a comment it does not matter, so callers reject them only where they carry meaning.
    """
    text = data.decode(_encoding(data), errors="replace")
    text = text.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS
    if "\0" in text:
        raise ValueError("this is not a text file")
    for typed, plain in _PLAIN.items():
        text = text.replace(typed, plain)
    if "```" in text:  # pasted from a web page; the emptied lines keep the numbering
        text = re.sub(r"^```\w* *$", "", text, flags=re.MULTILINE)
    if not text or text.isspace():
        raise ValueError("the file is empty")
    return text


def looks_like_text(start: bytes) -> bool:
    """Tell text from binary data by the first bytes of a file."""
    return not re.search(
        r"[\0-\x08\x0e-\x19]", start.decode(_encoding(start), errors="ignore").rstrip("\0")
    )


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte of ASCII text.
    start = data[:400]
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if start[offset::2].count(0) > len(start) / 4:
            return encoding
    return "utf-8"
