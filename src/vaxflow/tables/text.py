"""Bytes to text, for tables and configs."""

from bs4 import UnicodeDammit


def decoded(data: bytes, encoding: str = "utf-8") -> str:
    """The text of a file: as its byte order mark says, or else `encoding`, or else Windows-1252."""
    return UnicodeDammit(data, user_encodings=[encoding, "cp1252"]).unicode_markup or ""
