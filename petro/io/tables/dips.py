"""Dips tables: our own, and those of Techlog, Geolog and WellCAD. They are read without an image."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace

import numpy as np

from petro.core.errors import InputError, abridged
from petro.core.units import METRES_PER
from petro.io.columns.headings import name_key, parse_heading, without_brackets
from petro.io.tables.pick_types import BED, BREAKOUT, INDUCED, PLANES, SKIP, meaning_of
from petro.io.tables.table import Table
from petro.io.text.bearings import COMPASS, is_bearing, split_side
from petro.io.text.cells import is_null, is_number, is_void

Arcs = tuple[tuple[float, float], ...]  # each from one azimuth clockwise to another, in degrees

_UNKNOWN = "unknown"
_SAME_SIDE, _ALONG_THE_SIDE = 0.64, 0.77  # cosines: a side is given to within 45 degrees, and a little more
_STATUSES = ("auto", "accepted", "edited")
_STATE = re.compile(r"sub.?(type|class)|fill|mineral|stat(e|us)|condition|open", re.IGNORECASE)
_ARC = re.compile(r"(\d+(?:[.,]\d+)?)\s*(?:-|\u2013|to)\s*(\d+(?:[.,]\d+)?)")


@dataclass(frozen=True)
class DipsTable:
    """Each array has one entry a pick, from the top down. NaN is a value that the table does not give."""

    depth: np.ndarray  # metres; where the plane cuts the hole's axis
    type: np.ndarray  # one of the three of planes, or induced_fracture or breakout
    class_name: np.ndarray  # the user's own name; empty where the table has only ours
    status: np.ndarray
    comment: np.ndarray
    true: np.ndarray  # dip and azimuth
    apparent: np.ndarray
    quality: np.ndarray
    aperture_mm: np.ndarray  # hydraulic
    arcs: np.ndarray  # of `Arcs`; empty for a pick that goes all the way round
    height: np.ndarray  # metres, of an induced fracture or a breakout
    opening: np.ndarray  # degrees, likewise
    line: np.ndarray  # in the file
    depth_unit: str = "m"

    def __len__(self) -> int:
        return len(self.depth)

    def rows(self, chosen: np.ndarray) -> "DipsTable":
        arrays = {one.name: getattr(self, one.name)[chosen] for one in fields(self) if one.type is np.ndarray}
        return replace(self, **arrays)


def dips_of(table: Table, likely_unit: str | None, angles: str | None, types: Mapping[str, str] | None) -> DipsTable:
    """`angles` says whether dips that are not called so are true or apparent; `types` what the user's names mean.

    A pick whose name is not known is left out; with no `types` at all, it is passed as the type `unknown`.
    """
    table.require("depth", "plane_depth")
    _know_layouts(table)
    _find_types(table)
    _drop_repeats(table)
    is_ours = "tracewidthmm" in map(name_key, table.source.headings)  # written in the unit of its image
    depth, unit = np.empty(0), likely_unit or "m"
    if len(table):
        plane, depth = table.depths(["plane_depth", "depth"], likely_unit, (likely_unit or "") * is_ours)
        depth, unit = np.where(np.isnan(plane), depth, plane), table.depth_unit
    table.refuse(np.isnan(depth), "this pick has no depth")
    kinds, classes = _types(table, types)
    true, apparent = _angles(table, np.isin(kinds, [*PLANES, _UNKNOWN]), angles)
    if np.isin(kinds, PLANES).all():
        table.matching.taken.pop("height", None)  # that of a sinusoid
    table.matching.report()
    statuses = [cell.lower() for cell in table.texts("status")]
    kinds[[status == "rejected" for status in statuses]] = SKIP
    unreviewed = "auto" if is_ours else "accepted"  # another program's picks are somebody's work
    dips = DipsTable(
        depth,
        kinds.astype(str),
        np.array(classes, str),
        np.array([status if status in _STATUSES else unreviewed for status in statuses], str),
        np.array([_as_typed(cell) for cell in table.texts("comment")], str),
        true,
        apparent,
        table.numbers("quality", lambda cell: not is_number(cell)),
        table.numbers("aperture"),
        _arcs(table),
        table.numbers("height", bare=METRES_PER[unit]),
        table.numbers("opening"),
        np.array(table.rows.lines, int),
        unit,
    )
    order = np.argsort(depth, kind="stable")
    return dips.rows(order[kinds[order] != SKIP])


def _know_layouts(table: Table) -> None:
    """What only the other headings of a layout tell."""
    matching = table.matching
    names = {column: without_brackets(matching.headings[column]) for column in matching.free()}
    if "aperture" not in table and "aperture" not in matching.declined:
        for column, name in names.items():
            if name_key(name) == "aperturemm":  # ours
                matching.take(table.role("aperture"), column, "mm")
            elif "aperture" in parse_heading(name).words and matching.share_of_numbers(column):
                table.notes.assume(
                    f"{table.path.name}: {matching.label(column)} is taken for the width of the drawn trace, as in "
                    "WellCAD, and not used. If it is the hydraulic aperture, give --column aperture=HEADING."
                )
    if "apparent_dip" in table and "apparent_azimuth" not in table:
        # Techlog names both apparent angles after the image: FMI_DYN_Dip_APP and FMI_DYN_Azimuth.
        dip = table.label("apparent_dip").lower()
        for column, text in enumerate(matching.headings):
            image, found, rest = without_brackets(text).lower().partition("azimuth")
            if image and found and not rest and dip.startswith(image) and "dip" in dip.removeprefix(image):
                if "azimuth" in table and matching.taken["azimuth"].column == column:
                    del matching.taken["azimuth"]
                matching.take(table.role("apparent_azimuth"), column)


def _find_types(table: Table) -> None:
    """Types under another heading, such as `Description`; and whether a fracture is healed, in a column of its own."""
    matching = table.matching
    spare = matching.free() + [matching.taken[role].column for role in ("status", "comment") if role in table]
    telling = []
    for column in spare:
        words = [cell for cell in table.rows.texts(column) if _as_typed(cell)]
        meanings = {word: meaning_of(word, of_a_fracture=True) for word in {*words}}
        if 2 * sum(meanings[word] in (*PLANES, INDUCED, BREAKOUT) for word in words) > len(words):
            telling.append(column)
    of_state = [column for column in telling if _STATE.search(matching.headings[column])]
    named = [column for column in telling if column not in of_state] or telling
    if len(named) == 1 and "type" not in table and "class" not in table and "type" not in matching.declined:
        matching.take(table.role("type"), named[0])
    if "type" in table and "class" not in table and "class" not in matching.declined:
        for column in [column for column in of_state if column != matching.taken["type"].column][:1]:
            matching.take(table.role("class"), column)


def _drop_repeats(table: Table) -> None:
    """Techlog writes a pick once for each entry of its arrays. Rows with nothing but a remark go too."""
    roles = [role for role in table.matching.taken if role not in ("well", "comment")]
    if table.source.is_log_file:  # which may have a row at every step, with a pick or without
        others = [table.texts(role) for role in roles if role != "depth"]
        table.keep([not all(is_void(texts[row]) for texts in others) for row in range(len(table))])
    picks = list(zip(*map(table.texts, roles), strict=True))
    first = {pick: row for row, pick in reversed(list(enumerate(picks))) if any(pick)}
    if repeats := sum(map(any, picks)) - len(first):
        table.notes.assume(f"{table.path.name}: {repeats} rows repeat a pick, and are counted once.")
    table.keep([first.get(pick) == row for row, pick in enumerate(picks)])


def _as_typed(cell: str) -> str:
    """Without a vendor's word for nothing, or the apostrophe that keeps a spreadsheet from running it."""
    return "" if is_void(cell) or cell == "no data" else re.sub(r"^'(?=[-=+@])", "", cell)


def _types(table: Table, given: Mapping[str, str] | None) -> tuple[np.ndarray, list[str]]:
    """The type and the class of each row. Where the table has both columns, the first that tells decides."""
    name, known = table.path.name, {name_key(word): kind for word, kind in (given or {}).items()}
    rows = list(zip(*(map(_as_typed, table.texts(role)) for role in ("type", "class")), strict=True))
    meanings = {words: _meaning(table, words, known) for words in dict.fromkeys(rows)}
    if unknown := [words for words in rows if meanings[words] == _UNKNOWN]:
        listed = abridged(dict.fromkeys(f"'{(words[0] or words[1])[:40]}'" for words in unknown))
        cure = (
            'Say what each is in a config, under [picks.types], as in "3" = "bed"; or conductive_fracture, '
            "resistive_fracture, skip."
        )
        if given is not None and len(unknown) == len(rows):
            raise InputError(f"{table.path}, line {table.rows.lines[0]}: the type {listed} is not known. {cure}")
        table.notes.warn(f"{name}: {len(unknown)} picks are left out, as the type {listed} is not known. {cure}")
        meanings |= dict.fromkeys(unknown, _UNKNOWN if given is None else SKIP)
    if "type" not in table and "class" not in table:
        table.notes.warn(f"{name} gives no types, so every pick is taken for a bed (--column type=HEADING).")
    elif untyped := [words for words in rows if not meanings[words]]:
        words = tuple(dict.fromkeys(word or "empty" for pair in untyped for word in pair[: 1 + bool(pair[1])]))
        table.notes.warn(
            f"{name}: {len(untyped)} picks have no type ({abridged(words)}), and are taken for beds "
            "(picks.types to change)."
        )
    classes = [next((word for word in words[::-1] if word and word not in PLANES), "") for words in rows]
    return np.array([meanings[words] or BED for words in rows], object), classes


def _meaning(table: Table, words: tuple[str, ...], known: Mapping[str, str]) -> str:
    """Empty for a pick that was not classified."""
    if stated := next((known[name_key(word)] for word in words[::-1] if word and name_key(word) in known), None):
        return stated
    if words[0] in PLANES:
        return words[0]
    guesses = {word: kind for word in words if (kind := meaning_of(word, of_a_fracture=True))}
    is_headed_so = "type" in table and "frac" in table.label("type").lower()
    if guesses:  # "Fracture" beside "Healed" is one name in two cells
        word = " ".join(guesses)
        if kind := meaning_of(word, of_a_fracture=is_headed_so and " " not in word):
            if name_key(word) != name_key(kind):
                table.notes.assume(
                    f"{table.path.name}: the type '{word[:40]}' is read as {kind} (picks.types to change)."
                )
            return kind
    said = [word for word in words if word and name_key(word) not in ("undefined", "unclassified")]
    if not said or (table.source.is_log_file and all(map(is_number, said))):  # a LAS file can hold only codes
        return ""
    return _UNKNOWN


def _take_sides(table: Table) -> list[str]:
    """The side to which each plane dips: from its dip, as in 40SE, or from a column of points of the compass."""
    matching = table.matching
    if "quadrant" not in table:
        points = {at: {cell.upper() for cell in table.rows.texts(at) if not is_null(cell)} for at in matching.free()}
        if len(found := [column for column, cells in points.items() if cells and cells <= {*COMPASS}]) == 1:
            matching.take(table.role("quadrant"), found[0])
    sides = [cell.upper() for cell in table.texts("quadrant")]
    for role in (role for role in ("dip", "true_dip", "apparent_dip") if role in table):
        pairs = [split_side(cell) for cell in table.texts(role)]
        table.rewrite(matching.taken[role].column, [dip for dip, _ in pairs])
        sides = [own or side for (_, own), side in zip(pairs, sides, strict=True)]
    return sides


def _toward(table: Table, sides: list[str]) -> np.ndarray:
    table.refuse(np.array([not is_null(side) and side not in COMPASS for side in sides]), "the side is not N, NE, ...")
    return np.array([22.5 * COMPASS.index(side) if side in COMPASS else np.nan for side in sides])


def _checked_by_sides(table: Table, role: str, azimuth: np.ndarray, sides: list[str]) -> np.ndarray:
    """An azimuth that runs across the side to which each plane dips is its strike."""
    toward = _toward(table, [side if side in COMPASS else "" for side in sides])
    agreement = np.cos(np.radians(azimuth - toward))
    if not (disagrees := agreement < _SAME_SIDE).any():
        return azimuth
    if (np.abs(agreement) > _ALONG_THE_SIDE).any():
        table.refuse(disagrees, f"{table.label(role)} does not point to the side to which this plane dips")
    table.refuse(np.isfinite(azimuth) & np.isnan(toward), f"{table.label(role)} is the strike, so this needs a side")
    table.notes.warn(
        f"{table.path.name}: {table.label(role)} is read as the strike, as it runs across the side of dip."
    )
    return np.asarray((azimuth + np.where(np.sin(np.radians(toward - azimuth)) > 0, 90, -90)) % 360)


def _direction(table: Table, prefix: str, sides: list[str]) -> np.ndarray | None:
    """The direction of dip, from its own column or from the strike."""
    if f"{prefix}azimuth" in table:
        table.matching.taken.pop(f"{prefix}strike", None)
        azimuth = table.azimuths(f"{prefix}azimuth")
        table.refuse(np.abs(azimuth) > 360.001, "dip is 0 to 90 and azimuth 0 to 360")
        return azimuth if prefix == "apparent_" else _checked_by_sides(table, f"{prefix}azimuth", azimuth, sides)
    if (role := f"{prefix}strike") not in table:
        return None
    strike, hand = table.numbers(role), "left" if "left" in table.words(role) else "right"
    table.refuse(np.abs(strike) > 360.001, "strike is 0 to 360")
    azimuth = strike + (90 if hand == "right" else -90)
    toward = _toward(table, sides)
    if not table.words(role) & {"right", "left"}:  # a bearing is given from north, whichever way the plane dips
        bearings = np.array([is_bearing(cell) for cell in table.texts(role)], bool)
        table.refuse(bearings & np.isnan(toward), "a strike such as N30E needs the side of its dip, as in 40SE")
    agreement = np.cos(np.radians(azimuth - toward))
    table.refuse(np.abs(agreement) < 0.1, "this plane dips along its strike")
    if np.isnan(toward).any():
        table.notes.assume(
            f"{table.path.name}: {table.label(role)} follows the {hand}-hand rule: planes dip to the {hand} of it."
        )
    return (azimuth + 180 * (agreement < 0)) % 360


def _angles(table: Table, is_plane: np.ndarray, said: str | None) -> tuple[np.ndarray, np.ndarray]:
    """True and apparent dips with their azimuths. Angles that are not called either are what the others are not."""
    sides = _take_sides(table)
    dips = {frame: table.numbers(f"{frame}_dip") for frame in ("true", "apparent") if f"{frame}_dip" in table}
    azimuths = {
        frame: found for frame in ("true", "apparent") if (found := _direction(table, f"{frame}_", sides)) is not None
    }
    plain, name = _direction(table, "", sides), table.path.name
    if "dip" in table and len(dips) < 2:
        frame = ({"true", "apparent"} - {*dips}).pop() if dips else said
        if frame is None and (plain is not None or azimuths) and is_plane.any():
            raise InputError(
                f"{table.path}: it does not say whether its dips are true or apparent. Give --dips true or --dips "
                "apparent."
            )
        if dips:
            table.notes.assume(
                f"{name}: {table.label('dip')} is the {frame} dip, as another is the {next(iter(dips))}."
            )
        dips = {frame or "true": table.numbers("dip")} | dips
    if plain is not None and (lacking := [frame for frame in dips or ["true"] if frame not in azimuths]):
        azimuths[lacking[0]] = plain
    pairs = {frame: np.c_[dips[frame], azimuths[frame]] for frame in dips if frame in azimuths}
    if not pairs and is_plane.any():
        wanted = ("dip", "true_dip", "apparent_dip") if not dips else ("azimuth", "true_azimuth", "apparent_azimuth")
        raise table.matching.missing([table.role(role) for role in wanted], "dip and azimuth")
    if said and pairs and said not in pairs:
        table.notes.warn(f"{name} names its dips {next(iter(pairs))}, so --dips {said} was not applied.")
    for pair in pairs.values():
        table.refuse(is_plane & ((pair[:, 0] < 0) | (pair[:, 0] > 90.001)), "dip is 0 to 90 and azimuth 0 to 360")
    none = np.full(len(table), np.nan)
    true, apparent = (np.c_[dips.get(frame, none), azimuths.get(frame, none)] for frame in ("true", "apparent"))
    for pair in (true, apparent):
        pair[(pair[:, 0] == 0) & np.isnan(pair[:, 1]), 1] = 0  # a level plane has no direction
    is_whole = np.isfinite(true).all(axis=1) | np.isfinite(apparent).all(axis=1)
    table.refuse(is_plane & ~is_whole, "this pick lacks a dip or an azimuth")
    return true, apparent


def _arcs(table: Table) -> np.ndarray:
    arcs = np.empty(len(table), object)
    ends = zip(table.numbers("start").tolist(), table.numbers("end").tolist(), table.texts("visible"), strict=True)
    for row, (start, end, text) in enumerate(ends):
        found = [(float(a.replace(",", ".")), float(b.replace(",", "."))) for a, b in _ARC.findall(text)]
        found = found or [(start, end)] * bool(np.isfinite(start + end))
        arcs[row] = () if any((end - start) % 360 == 0 for start, end in found) else tuple(found)
    return arcs


def arcs_text(arcs: Arcs) -> str:
    """As WellCAD writes them."""
    return ";".join(f"{start:.2f}-{end:.2f}" for start, end in arcs)
