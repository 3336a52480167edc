"""Which curves are the bins of an NMR log's T2 distribution, and at which times."""

import re
from collections.abc import Mapping

_NUMBER = r"\d+(?:[.p]\d+)?"
_NUMBERED = re.compile(rf"(.*?)[\s_.\[(-]*({_NUMBER})\s*(ms)?[\])]?", re.IGNORECASE)
_NAMES_T2 = re.compile(r"(?<![a-z])T2(?!\d)|NMR|^(CMR_?)?AMP_?DIST|^MPOC?$|^T?BIN$|^MBIN", re.IGNORECASE)
_TIME = re.compile(rf"(?:({_NUMBER})\s*(?:ms)?\s*(?:-|to)\s*)?({_NUMBER})\s*m(?:s|sec)\b", re.IGNORECASE)
_FEWEST_BINS = 4


def is_t2(name: str, description: str = "") -> bool:
    return bool(_NAMES_T2.search(name) or _NAMES_T2.search(description))


def bin_names(descriptions: Mapping[str, str], stem: str | None = None) -> list[str]:
    """The longest numbered run of curves that speaks of T2, or that has this `stem`, in order."""
    runs: dict[str, list[tuple[float, str]]] = {}
    for name, description in descriptions.items():
        if (match := _NUMBERED.fullmatch(name)) and (
            match[1].upper() == stem.upper().rstrip("_[") if stem else is_t2(match[1], description)
        ):
            runs.setdefault(match[1].upper(), []).append((_value(match[2]), name))
    longest = max(runs.values(), key=len, default=[])
    return [name for _, name in sorted(longest)] if len(longest) >= _FEWEST_BINS else []


def stated_time(name: str, description: str) -> float | None:
    """In ms. A range stands for its geometric middle."""
    if not (match := _TIME.search(name.replace("_", " ")) or _TIME.search(description)):
        return None
    last = _value(match[2])
    return float((last * (_value(match[1] or "0") or last)) ** 0.5)


def _value(text: str) -> float:
    return float(text.lower().replace("p", "."))
