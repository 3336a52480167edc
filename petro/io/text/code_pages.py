"""Which code page a few names are written in. General detectors need sentences, and a table of tops has none.

Each code page is scored by the bits that it takes to spell the text with the letters usual in its languages.
"""

import math
import re
import unicodedata
from collections.abc import Callable

_MOST_BYTES = 4000
_ASCII_BITS, _RARE_BITS, _IMPOSSIBLE_BITS = 5.0, 18.0, 30.0
_SLIP_BITS = 8.0  # for what words seldom do, such as a capital in their middle
_SIGNS = "°µ²³±·\u00a0\u2013\u2014\u2018\u2019\u201c\u201d«»№"

# Letters, roughly from the commonest to the rarest.
_LATIN = "éóãíáçüöäøåèñúêæôàõâßîëïûìòù"
_CYRILLIC = "оаеинстрвклмдпуяыьгзбчйхжшюцщэфъёії"
_ARABIC = "اليرمنودبهتسعةكفقشحجزکخصطأپگىضغآذثإچئءظؤژ"
_OF_ROCKS = "组段层系统群井山岩砂灰页上中下組層統"


def _by_rank(letters: str, letter: str) -> float:
    rank = letters.find(letter.lower())
    return _RARE_BITS if rank < 0 else 3.2 + 0.16 * rank


def _alphabet(letters: str, *, among_ascii: bool = False) -> Callable[[str, str, str], float]:
    def bits(before: str, letter: str, after: str) -> float:
        if letter in _SIGNS:
            return _ASCII_BITS + _SLIP_BITS * (not before.isascii())
        beside = [one for one in (before, after) if one.isalpha()]
        slips = sum(one.isascii() != among_ascii for one in beside) / 2 + (not beside) / 2
        slips += letter.isupper() and before.islower()
        slips += (letter.isupper() and before.isupper()) / 8 + (letter.islower() and not before.isalpha()) / 4
        slips += letter in "ةىьъы" and (after.isalpha() if letter in "ةى" else not before.isalpha())
        return _by_rank(letters, letter) + _SLIP_BITS * slips

    return bits


def _characters(page: str, first: int, last: int, count: int) -> Callable[[str, str, str], float]:
    """For a page whose `count` common characters have the codes from `first` to `last`."""

    def bits(before: str, letter: str, after: str) -> float:
        code = letter.encode(page, "replace")
        slip = _SLIP_BITS / 2 * sum(one.isascii() and one.islower() for one in (before, after))
        if code[-1:].islower():  # an accented letter and the next, as in Röt
            slip += _SLIP_BITS * any(one.isascii() and one.isalpha() for one in (before, after))
        if letter in _OF_ROCKS or (page == "cp932" and "\u3041" <= letter <= "\u30fc"):
            return 7.0 + slip
        is_common = first <= int.from_bytes(code) <= last and (page in ("cp932", "cp950") or code[-1] > 0xA0)
        return slip + (math.log2(count) if is_common or unicodedata.category(letter)[0] == "P" else _RARE_BITS)

    return bits


_PAGES = {  # on a tie the earlier wins
    "cp1252": _alphabet(_LATIN, among_ascii=True),
    "cp1251": _alphabet(_CYRILLIC),
    "cp1256": _alphabet(_ARABIC),
    "gbk": _characters("gbk", 0xB0A1, 0xD7F9, 3755),
    "cp932": _characters("cp932", 0x889F, 0x9872, 2965),
    "cp949": _characters("cp949", 0xB0A1, 0xC8FE, 2350),
    "cp950": _characters("cp950", 0xA440, 0xC67E, 5401),
}


def _bits(sample: bytes, page: str) -> float:
    text = f" {sample.decode(page, 'replace')} "
    total = 0.0
    for before, letter, after in zip(text, text[1:], text[2:], strict=False):
        if letter.isascii():
            total += _ASCII_BITS
        else:
            total += _IMPOSSIBLE_BITS if letter == "\ufffd" else _PAGES[page](before, letter, after)
    return total


def guess_code_page(sample: bytes) -> str:
    """The likeliest page for bytes that are not UTF-8."""
    words = dict.fromkeys(word for word in re.split(rb"[\x00-\x2f;]+", sample) if not word.isascii())
    text = b" ".join(words)[:_MOST_BYTES]
    return min(_PAGES, key=lambda page: _bits(text, page))
