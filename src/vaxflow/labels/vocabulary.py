"""Looking labels up in vocabulary.toml."""

import re
import tomllib
import unicodedata
from functools import lru_cache
from importlib.resources import files

_FILE = files("vaxflow.labels").joinpath("vocabulary.toml")
WORDS: dict[str, dict[str, list[str]]] = {
    section: {name: words.split() for name, words in entries.items()}
    for section, entries in tomllib.loads(_FILE.read_text("utf-8")).items()
}
_MEANINGS = {
    section: {word.replace("_", ""): name for name, words in entries.items() for word in words}
    for section, entries in WORDS.items()
}
_FOOTNOTE = re.compile(r"(?i)(?<=[^\s,;-])(?: \(?\d\)| ?(?:[*¹²³⁴-⁹]+⁾?|\[note \d+\]))$")


def unmarked(label: str) -> str:
    """A label without the mark of a footnote: `65+*`, `Total 1)`, `0-4¹`."""
    return _FOOTNOTE.sub("", label)


def plain(text: str) -> str:
    """Text in lower case, without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=8192)
def key(text: str) -> str:
    """The letters and digits of a label, without a unit in brackets."""
    return re.sub(r"(?<=\w\w) ?[(\[].*|[\W_]", "", plain(unmarked(text)))


def words(text: str) -> list[str]:
    """The words and numbers in a text: `PopMale_2020` has three."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).replace("%", " percent ")
    return re.findall(r"[^\W\d_]+|\d+", plain(spaced))


def meaning(section: str, text: str) -> str:
    """The entry of a section that lists the whole of `text`, or nothing."""
    return _MEANINGS[section].get(key(text), "")


def mentions(text: str, name: str) -> bool:
    """Whether a text has one of the words of an entry in the section `word`."""
    return not set(words(text)).isdisjoint(WORDS["word"][name])


def any_of(phrases: list[str]) -> str:
    """A pattern for any of the phrases, as whole words of a `plain` text."""
    longest_first = "|".join(sorted(phrases, key=len, reverse=True)).replace("_", "[ _.,']{0,2}")
    return rf"(?<![a-z])(?:{longest_first})(?![a-z])"


def is_total(label: str) -> bool:
    """Whether a label says `Total`, `All ages` or the like."""
    return meaning("label", label) in ("total", "all")
