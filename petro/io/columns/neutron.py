"""The matrix for which a neutron log was scaled. The models want limestone."""

import re

import numpy as np

from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.models.lithology import limestone_neutron

_ROCKS = {"limestone": "calcite", "sandstone": "quartz", "dolomite": "dolomite"}
_ROCK_OF = {mineral: rock for rock, mineral in _ROCKS.items()}
_WORDS = {
    "calcite": "LIM LIME LIMESTONE LS LST LM CALCITE LPU",
    "quartz": "SAN SAND SANDSTONE SS SST SD QUARTZ SPU",
    "dolomite": "DOL DOLO DOLOMITE DOLOSTONE DL DPU",
}
_MATRIX_OF = {word: mineral for mineral, words in _WORDS.items() for word in words.split()}
OTHER_MATRIX_MNEMONICS = dict.fromkeys(("NPHS", "NPSS", "NPRS", "CNSS", "CNCSS"), "quartz")
OTHER_MATRIX_MNEMONICS |= dict.fromkeys(("NPHD", "NPDL", "NPRD"), "dolomite")
_BY_MNEMONIC = OTHER_MATRIX_MNEMONICS | dict.fromkeys(("NPHL", "NPLS", "NPRL", "CNLS", "NPCKLFM", "APLC"), "calcite")
_HEADER_ENTRIES = ("MATR", "NMAT", "MATRIX")


def _named_in(words: list[str]) -> str | None:
    named = {_MATRIX_OF[word] for word in words if word in _MATRIX_OF}
    return named.pop() if len(named) == 1 else None


def stated_matrix(name: str, table: LogTable) -> tuple[str, str]:
    """The mineral, and what says so. What is said of the curve itself outranks the header; silence is limestone."""
    curve, (stem, *suffixes) = table.curves[name], re.split(r"[_.:\- ]", name.upper())
    described = [word for word in re.findall(r"[A-Z]+", curve.description.upper()) if len(word) > 3]
    claims = {
        "its name": _BY_MNEMONIC.get(stem) or _named_in(suffixes),
        "its unit": _named_in([curve.unit.upper()]),
        "its description": _named_in(described),
    }
    for entry in _HEADER_ENTRIES:
        if entry in table.parameters:
            claims[f"the header's {entry}"] = _named_in(re.findall(r"[A-Z]+", table.parameters[entry].value.upper()))
    return next(((mineral, source) for source, mineral in claims.items() if mineral), ("calcite", ""))


def in_limestone_units(
    values: np.ndarray, name: str, table: LogTable, given: str | None, label: str, notes: Notes
) -> np.ndarray:
    """`values` are those of the curve `name`, as fractions. `given` is the rock that the user says it is scaled for."""
    mineral, source = (_ROCKS[given], "input.neutron_matrix") if given else stated_matrix(name, table)
    unread = [table.parameters[entry].value for entry in _HEADER_ENTRIES if entry in table.parameters]
    if not source and any(unread):
        notes.warn(
            f"{label} is taken as limestone porosity, though the header's matrix is '{max(unread)}' "
            "(input.neutron_matrix to change)."
        )
    if mineral != "calcite":
        notes.warn(
            f"{label} is {_ROCK_OF[mineral]} porosity by {source}, and was converted to limestone units. Each tool "
            "has its own shift, so give a limestone curve if there is one (input.neutron_matrix to change)."
        )
    return limestone_neutron(values, mineral)
