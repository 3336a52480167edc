"""The mud: whether it is water or oil, and its resistivity. From flags, or the headers of the image and the logs."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal

from fmi.core.image import ImageLog
from fmi.settings import Image
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.io.logs.header import Header, header_celsius, header_number
from petro.models.borehole import arps

_SAMPLES = {"RM": ("RMT", "MST"), "RMS": ("MST", "RMT"), "RMFS": ("MFST", "RMFT"), "RMF": ("RMFT", "MFST")}
_TYPE_KEYS = ("DFT", "MUD", "MUDT", "MUD_TYPE", "FLUID")
_TYPE_WORDS: tuple[tuple[Literal["water", "oil"], str], ...] = (  # the first that fits
    ("oil", r"water.?in.?oil|non.?aqueous"),
    ("water", r"water.?bas|oil.?in.?water|oil.?free|\bwb[mf]?\b"),
    ("oil", r"\boil|\b(lt)?[os]o?b[mf]\b|synthetic|invert|diesel|\bester|\bna[d]?f\b"),
    ("water", r"water|brine|kcl|nacl|salt|fresh|polymer|gel|chem|bentonit|lign|glycol|gyp|lime|starch|formate"),
)
_ELECTRICAL = ("conductivity", "resistivity", "static", "dynamic")


def describe_mud(image: ImageLog, logs: LogTable | None, options: Image, notes: Notes) -> Image:
    """The options with `rm` filled in where a header has it, and `mud` too. An assumed `mud` stays unset."""
    headers = [(image.name, image.parameters), *([("the logs", logs.parameters)] if logs else [])]
    rm = options.rm or next(_resistivities(headers, notes), None)
    options = options.changed(rm=rm)
    mud, source = next(_types(headers), (None, ""))
    if image.kind not in _ELECTRICAL:
        if mud == "oil" and image.kind == "picture":
            notes.warn(
                f"The mud is oil-based ({source}), in which an electrical image shows open features as resistive. If "
                "the picture is of one, give --kind static --mud oil."
            )
    elif is_mud_stated(options):
        if mud and mud != options.mud:
            notes.warn(f"The mud is taken as {options.mud}-based, but {source}. If that is right, give --mud {mud}.")
    elif mud:
        tell = notes.warn if mud == "oil" else notes.assume
        tell(f"The mud is taken as {mud}-based, as {source} (--mud to change).")
        return options.changed(mud=mud)
    elif rm:
        notes.assume("The mud has a resistivity, so it is taken as water-based (--mud to change).", routine=True)
    else:
        notes.warn(
            "The mud is taken as water-based, as no header says. In oil-based mud open features are resistive, and "
            "nearly all would be missed. Give --mud water or --mud oil."
        )
    return options


def is_mud_stated(options: Image) -> bool:
    return "mud" in options.model_fields_set


def _types(headers: Sequence[tuple[str, Header]]) -> Iterator[tuple[Literal["water", "oil"], str]]:
    for name, header in headers:
        for key in (key for key in _TYPE_KEYS if key in header):
            text = header[key].value.replace("_", " ")
            if mud := next((mud for mud, words in _TYPE_WORDS if re.search(words, text, re.IGNORECASE)), None):
                yield mud, f"{key} of {name} is '{text[:40]}'"


def _resistivities(headers: Sequence[tuple[str, Header]], notes: Notes) -> Iterator[float]:
    """Rm is measured at the surface, so it is carried to the hole's temperature where that is known."""
    for source, header in headers:
        for name, temperatures in _SAMPLES.items():
            value = header_number(header, name)
            if value and value > 0:
                sample, hole = header_celsius(header, *temperatures), header_celsius(header, "BHT", "MRT", "TMAX")
                how = "with no correction for temperature"
                if sample is not None and hole is not None and min(sample, hole) > 0:
                    value, how = float(arps(value, sample, hole)), f"carried from {sample:.0f} to {hole:.0f} C"
                notes.assume(f"Mud resistivity {value:.4g} ohm.m: {name} of {source}, {how} (--rm to change).")
                yield value
