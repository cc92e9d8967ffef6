"""Bytes to text."""

import re

import chardet

from hydrocore.errors import InputError
from hydrocore.messages import ANY_VALUE, choose

# Tables are nearly all digits, so each rarer page that is let in spoils more files than it reads.
_UNICODE = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_DETECTED = (*_UNICODE, "cp1252", "cp932", "euc-jp", "gb18030")
_SAMPLE_CHARACTERS = 100_000
_NOT_TEXT = re.compile("[\x00-\x08\x0e-\x19]")


def detected_encoding(data: bytes) -> str:
    telling_bytes = _SAMPLE_CHARACTERS if data.isascii() else len(data) + 1  # the first accent may be on the last line
    found = chardet.detect(data, max_bytes=telling_bytes, include_encodings=_DETECTED, compat_names=False)
    return found["encoding"] or "utf-8"


def decode(name: str, data: bytes, encoding: str, errors: str) -> str:
    """The file's text, with plain line ends."""
    try:
        text = data.decode(encoding, errors)
    except (ValueError, LookupError):
        raise InputError(
            f"{name} is not {encoding} text. Save it as UTF-8, or choose another Encoding." + choose(encoding=ANY_VALUE)
        ) from None
    # Loggers pad with NUL when the power fails, and DOS ends a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    head = text[:_SAMPLE_CHARACTERS]
    if len(_NOT_TEXT.findall(head)) > len(head) / 100:
        raise InputError(f"{name} is neither text nor a workbook. Export the table as CSV or Excel.")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\x00", "") if "\x00" in text else text
