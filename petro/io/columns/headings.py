"""A heading, taken apart into the words that name and qualify it, and its unit."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from petro.io.columns.vocabulary import MEANINGS
from petro.io.text.quantities import ANGLE, LENGTH, PERMEABILITY, TEXT, Quantity, is_unit, says_no_unit

_BRACKETS = re.compile(r"[(\[{]((?:[^()\[\]{}]|\([^()]*\))*)[)\]}]")
_STRESS = re.compile(r"\d[\d,.]*[ _]?(psi[ag]?|bar|[mk]pa)(?![a-z])", re.IGNORECASE)
_LINKING_TO = re.compile(
    r"(?<=[\w)\]])[ _]to[ _](?=air|gas|liquid|brine|water|oil|nitrogen|top|base|bottom|log)", re.IGNORECASE
)
_INITIALS = re.compile(r"(?<![a-z.])(t\.v\.d(\.s\.s)?|m\.d|a\.h\.d)\b\.?", re.IGNORECASE)
_SEA_LEVEL = re.compile(r"sub[ _-]sea|sea[ _-]?level", re.IGNORECASE)
_TIMES = re.compile(r"(?<=[^\W\d])\s*[*\u00d7\u00b7]\s*(?=h(?![a-z]))", re.IGNORECASE)  # as in k*h
_ACROSS = re.compile(r"(?<![\d.])90(?![\d.])\s*(deg(rees?)?|°)?", re.IGNORECASE)
_NORTH_LETTER = re.compile(r"(?<=[(\[°])([TMG])(?=[)\]]|$)")
_NORTHS = {"T": " true", "M": " magnetic", "G": " grid"}
_SCALE = re.compile(r"[*/\u00d7]\s*10+(?!\d)\S*|(?<![\d.-])(10\^?|1e)[-\u2212]\d\d?(?![\d-])", re.IGNORECASE)
_UNIT_STARTS = re.compile(r"^|(?<=[\s_,/:])|(?<=[a-z])(?=[A-Z])|(?=[%°])")
_UNIT_ENDS = re.compile(r"$|(?=[\s_,])")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|\d+")
_GLUED_LENGTH = re.compile(
    r"(?<![a-z])(?:(depth|dept|tdep|md|top|base|bottom)(m|ft)|(m|ft)(md|tvd\w*|ss|r?kb))(?![a-z])", re.IGNORECASE
)
_SHORT_PIECES = ("md", "fm", "id", "no", "az", "ss", "kb", "tn", "gn", "he")  # other pairs of letters occur by chance
_LONGEST = 120  # characters; more is a sentence


class Heading(NamedTuple):
    named: frozenset[str]  # the meanings of the words outside brackets
    words: frozenset[str]  # of all the words
    unknown: tuple[str, ...]  # the words that have none
    unit: str  # one of the quantity that was asked for
    other_unit: str  # one of another quantity
    odd_unit: str  # what stands in a unit's place, and is not known
    ends_unknown: bool  # the last word is not known, so it too may be a unit


def name_key(name: str) -> str:
    """A name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", name).lower()


def without_brackets(heading: str) -> str:
    return _BRACKETS.sub(" ", heading).strip()


def _plain(word: str) -> str:
    """In lower case, and without the accents of Latin letters."""
    letters = (unicodedata.normalize("NFD", letter)[0] if letter < "\u0250" else letter for letter in word.casefold())
    return "".join(letters)


def _pieces(word: str, most: int = 3) -> tuple[str, ...] | None:
    """The meanings of a word, or of the words that were run together in it, as in TRUEDIP."""
    if word in MEANINGS:
        return MEANINGS[word]
    for cut in range(len(word) - 1, 0, -1) if most > 1 else ():
        first, rest = word[:cut], word[cut:]
        sizeable = all(len(part) > 2 or part in _SHORT_PIECES or not part.isascii() for part in (first, rest))
        if sizeable and first in MEANINGS and (others := _pieces(rest, most - 1)) is not None:
            return MEANINGS[first] + others
    return None


def _meanings(text: str) -> tuple[list[str], list[str]]:
    """Those of the known words, and the unknown words. Numbers count for nothing."""
    known: list[str] = []
    unknown = []
    for token in re.findall(r"[^\W_]+", text):
        for word in [token] if _plain(token) in MEANINGS else filter(None, _CAMEL.split(token)):
            if (found := _pieces(_plain(word))) is None:
                unknown.append(word)
            else:
                known += found
    return known, unknown


def _take_unit(text: str, quantity: Quantity | None, first: int) -> tuple[str, str]:
    """The last and longest unit that begins at `first` or later, and the rest. With no quantity, any unit."""
    starts = [match.start() for match in _UNIT_STARTS.finditer(text) if match.start() >= first]
    for end in reversed([match.start() for match in _UNIT_ENDS.finditer(text)]):
        for unit, start in ((text[start:end].strip(), start) for start in starts if start < end):
            if quantity.factor(unit) if quantity else is_unit(unit) and _plain(unit) not in MEANINGS:
                return unit, f"{text[:start]} {text[end:]}"
    return "", text


def _spelled_out(text: str, quantity: Quantity) -> str:
    """With a known word for each phrase or sign that has a meaning."""
    text = unicodedata.normalize("NFKC", text[:_LONGEST].replace("\u00ba", "°"))
    text = _LINKING_TO.sub(" ", _STRESS.sub(" stress ", text))
    text = _INITIALS.sub(lambda match: match[0].replace(".", ""), text)
    text = _TIMES.sub(" thickness ", _SEA_LEVEL.sub("subsea", text))
    if quantity is LENGTH:
        return _GLUED_LENGTH.sub(lambda match: f"{match[1] or match[4]} {match[2] or match[3]}", text)
    if quantity is ANGLE and "az" in text.lower():
        return _NORTH_LETTER.sub(lambda match: _NORTHS[match[1]], text)
    return _ACROSS.sub(" 90deg ", text) if quantity is PERMEABILITY else text


@lru_cache(maxsize=8192)
def parse_heading(text: str, quantity: Quantity = TEXT) -> Heading:
    """The quantity settles what is a unit: MD is one in `K (MD)`, and a qualifier in `Depth (MD)`."""
    text = _spelled_out(text, quantity)
    unit, name = _take_unit(without_brackets(text), quantity, 1)
    other, name = ("", name) if unit else _take_unit(name, None, 1)
    named, unknown = _meanings(name)
    words, odd, remarks = list(named), "", {}
    for aside in (aside.strip() for aside in _BRACKETS.findall(text) if not says_no_unit(aside)):
        own, rest = _take_unit(aside, quantity, 0)
        known, strange = _meanings(rest)
        if is_unit(aside) and not own and (strange or not known):
            other = aside
        elif own and (strange or re.search(r"\d", rest) or (unit and quantity.factor(unit) != quantity.factor(own))):
            odd = aside  # such as `kilo darcy`, of which only a part is understood
        else:
            unit, words = own or unit, words + known
            if strange:
                remarks[aside] = strange
    if remarks and quantity.factors and not unit:
        odd = list(remarks)[-1]
    else:
        unknown += [word for strange in remarks.values() for word in strange]
    if quantity.factors and quantity not in (ANGLE, LENGTH) and (scale := _SCALE.search(text.replace(unit, "", 1))):
        odd = odd or scale[0].strip("()[]")  # apart from the unit, it could multiply either that or the values
    ends_unknown = any(re.sub(r"[\W\d_]+$", "", name).endswith(word) for word in unknown)
    return Heading(frozenset(named), frozenset(words), tuple(unknown), unit, other, odd, ends_unknown)
