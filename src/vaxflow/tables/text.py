"""Bytes to text, for tables and configs."""

from bs4 import UnicodeDammit


def decoded(data: bytes) -> str:
    """The text of a file: as its byte order mark says, or else UTF-8, or else Windows-1252."""
    return UnicodeDammit(data, user_encodings=["utf-8", "cp1252"]).unicode_markup or ""
