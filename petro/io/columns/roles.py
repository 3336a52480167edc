"""Which column of a table takes which role. The better of two wins and is reported; a tie is refused."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from petro.core.errors import InputError, abridged, nearest_hint
from petro.core.notes import Notes
from petro.io.columns.headings import Heading, name_key, parse_heading, without_brackets
from petro.io.text.cells import is_quantity, is_void
from petro.io.text.quantities import LENGTH, TEXT, Quantity, is_unit

TABLE_KINDS = ("tops", "core", "survey", "picks", "ties", "logs")
NO_COLUMN = "none"

# What a fault costs a column; qualifiers cost a few points. An unknown unit only breaks a tie, so that the right column
# is refused for it, and is not passed over for a worse one.
_UNKNOWN_UNIT, _GAPS_IN_TEXT, _UNKNOWN_WORD, _UNLIKELY_CELLS = 0.5, 10, 20, 50
_ROUNDED = 0.005  # of a value that is written with three digits
_ROUNDED_DEPTH = 0.06  # metres, for depths that are written to a tenth


@dataclass(frozen=True)
class ColumnRole:
    """Its words are the meanings of `vocabulary.py`."""

    name: str
    meaning: str
    quantity: Quantity
    called: str  # the ways to name it, with commas between
    qualifiers: str = ""  # the other words that it allows, and what any word costs, as in "true:-1 grid:1 north"
    aliases: str = ""  # for --column
    exact: bool = False  # its names are so short that an unknown word beside one means something else
    is_extra: bool = False  # the table serves without it, so a doubt about it is no reason to refuse

    @cached_property
    def names(self) -> list[set[str]]:
        return [set(name.split()) for name in self.called.split(",")]

    @cached_property
    def costs(self) -> dict[str, int]:
        stated = (word.partition(":") for word in self.qualifiers.split())
        free = dict.fromkeys(["measured", *self.called.replace(",", " ").split()], 0)
        return free | {word: int(cost or 0) for word, _, cost in stated}


@dataclass(frozen=True)
class TableKind:
    name: str
    roles: tuple[ColumnRole, ...]
    needs: tuple[str, ...]  # each lists roles, of which the table must have one
    usual: tuple[str, ...] = ()  # likewise, for what tells it from other kinds


ALONG_HOLE = "md:-1 measured:-1 datum from hole shifted:-2 log:-2 driller:2"
WELL = ColumnRole("well", "the well's name", TEXT, "well, hole id, hole name, hole, api", "id name:-1 api:1")
LOG_DEPTH = ColumnRole("depth", "measured depth", LENGTH, "depth, md, index", f"{ALONG_HOLE} core:1 index:5", "md")


class Fit(NamedTuple):
    """How well a column fits a role. It is ruled out if there is an `objection`."""

    column: int
    heading: Heading
    cost: float = 0
    objection: str = ""


def fit(role: ColumnRole, column: int, text: str) -> Fit | None:
    """None where the heading does not name the role at all."""
    heading = parse_heading(text, role.quantity)
    if not any(name <= heading.words and name & heading.named for name in role.names):
        return None
    if foreign := sorted(heading.words - role.costs.keys()):
        return Fit(column, heading, objection=f"it says '{foreign[0]}'")
    if heading.other_unit:
        return Fit(column, heading, objection=f"{heading.other_unit} is a unit of something else")
    if heading.unknown and (role.exact or (role.is_extra and len(heading.unknown) > 1)):
        return Fit(column, heading, objection=f"'{heading.unknown[-1]}' is not known")
    if heading.ends_unknown and not heading.unit and role.quantity.factors:  # as in Perm_furlong
        heading = heading._replace(unknown=heading.unknown[:-1], odd_unit=heading.odd_unit or heading.unknown[-1])
    cost = sum(role.costs[word] for word in heading.words)
    return Fit(column, heading, cost + _UNKNOWN_WORD * bool(heading.unknown) + _UNKNOWN_UNIT * bool(heading.odd_unit))


def fitting(role: ColumnRole, headings: Sequence[str]) -> list[Fit]:
    """The columns that could take the role by their headings, the best first."""
    fits = (fit(role, column, text) for column, text in enumerate(headings))
    return sorted((one for one in fits if one and not one.objection), key=lambda one: one.cost)


def meant_for(kind: str, entries: Iterable[str]) -> str | None:
    """The value of `--well` or `--sheet` for this kind of table. `core=Plugs` is for core alone."""
    own = general = None
    for entry in entries:
        prefix, equals, rest = (part.strip() for part in entry.partition("="))
        if not equals or prefix.lower() not in TABLE_KINDS:
            general = entry
        elif prefix.lower() == kind:
            own = rest
    return own or general


class Choice(NamedTuple):
    """One `--column`, as it bears on a kind of table."""

    flag: str
    heading: str
    unit: str
    binding: bool  # else it may be meant for another table of the run


_IN_SEVERAL_KINDS = ("depth", "md", "azimuth", "azi", "well")


def choices_for(kind: TableKind, columns: Mapping[str, str]) -> dict[str, Choice]:
    """By role. `core.depth` is for core alone, and beats `depth`."""
    chosen = {}
    for key in sorted(columns, key=lambda key: "." in key):
        prefix, _, word = key.lower().rpartition(".")
        heading, colon, unit = columns[key].rpartition(":")
        heading, unit = (heading, unit.strip()) if colon and is_unit(unit) else (columns[key], "")
        for role in kind.roles if prefix in ("", kind.name) else ():
            if name_key(word) in map(name_key, (role.name, *role.aliases.split())):
                binding = bool(prefix) or word not in _IN_SEVERAL_KINDS
                chosen[role.name] = Choice(f"--column {key}={columns[key]}", heading.strip(), unit, binding)
    return chosen


def columns_headed(wanted: str, headings: Sequence[str]) -> list[int]:
    """Those with this heading, with or without its unit; else the column of this number."""
    key = name_key(wanted)
    tests: tuple[Callable[[str], bool], ...] = (
        lambda text: text == wanted,
        lambda text: text.lower().split() == wanted.lower().split(),
        lambda text: name_key(text) == key != "",
        lambda text: name_key(text.rpartition("(")[0]) == key != "",
        lambda text: name_key(without_brackets(text)) == key != "",
    )
    for test in tests:
        if found := [column for column, text in enumerate(headings) if test(text)]:
            return found
    return [int(wanted) - 1] if wanted.isdecimal() and 0 < int(wanted) <= len(headings) else []


def has_needs(kind: TableKind, headings: Sequence[str], chosen: Mapping[str, Choice], typical: bool = False) -> bool:
    """Whether these could be the headings of such a table; or, if `typical`, whether they look like it."""
    by_name = {role for role, choice in chosen.items() if not choice.heading.isdecimal()}
    present = {role for role in by_name if columns_headed(chosen[role].heading, headings)}
    present |= {role.name for role in kind.roles if fitting(role, headings)}
    return all(present & set(need.split()) for need in kind.needs + kind.usual * typical)


@dataclass
class Matching:
    """The roles of one table's columns. `cells` gives the texts of a column."""

    path: Path
    kind: TableKind
    headings: list[str]
    cells: Callable[[int], list[str]]
    notes: Notes
    taken: dict[str, Fit] = field(default_factory=dict)
    rivals: dict[str, list[int]] = field(default_factory=dict)
    declined: set[str] = field(default_factory=set)
    aside: set[int] = field(default_factory=set)  # columns that serve another end, such as naming the well

    def label(self, column: int) -> str:
        heading = self.headings[column]
        return heading if heading and self.headings.count(heading) == 1 else f"{heading} [column {column + 1}]".strip()

    def free(self) -> list[int]:
        used = self.aside | {one.column for one in self.taken.values()}
        return [column for column in range(len(self.headings)) if column not in used]

    def share_of_numbers(self, column: int) -> float | None:
        """None for an empty column."""
        filled = [cell for cell in self.cells(column) if not is_void(cell)]
        sample = filled[:: max(1, len(filled) // 200)]
        return sum(map(is_quantity, sample)) / len(sample) if sample else None

    def take(self, role: ColumnRole, column: int, unit: str = "") -> None:
        heading = parse_heading(self.headings[column], role.quantity)
        self.taken[role.name] = Fit(
            column, heading._replace(unit=unit, odd_unit="", other_unit="") if unit else heading
        )

    def match(self, chosen: Mapping[str, Choice], roles: Iterable[ColumnRole], *, any_unit: bool = False) -> None:
        """The user's choices come first, so that no other role takes their columns.

        With `any_unit`, a unit that is not known is left to the caller.
        """
        roles = list(roles)
        for role in (role for role in roles if role.name in chosen):
            self._obey(role, chosen[role.name])
        for role in roles:
            try:
                if role.name not in self.taken and role.name not in self.declined:
                    self._choose(role)
                if role.name in self.taken and not any_unit:
                    self._check_unit(role)
            except InputError as doubt:
                if not role.is_extra or role.name in chosen:
                    raise
                self.taken.pop(role.name, None)
                self.notes.warn(f"{str(doubt).replace(str(self.path), self.path.name)} Meanwhile none is used.")

    def _obey(self, role: ColumnRole, choice: Choice) -> None:
        found = columns_headed(choice.heading, self.headings)
        if len(found) > 1:
            listed = abridged(f"{column + 1} ({self.headings[column]})" for column in found)
            raise InputError(f"{self.path}: {choice.flag} fits the columns {listed}. Give the column's number.")
        if found:
            if choice.unit and not role.quantity.factor(choice.unit):
                raise InputError(f"{choice.flag}: {choice.unit} is not a unit of it. Give {role.quantity.examples}.")
            self.take(role, found[0], choice.unit)
            if foreign := sorted(self.taken[role.name].heading.words - role.costs.keys()):
                self.notes.warn(
                    f"{self.path.name}: {self.label(found[0])} is read as {role.meaning}, as asked, though its "
                    f"heading says '{foreign[0]}'."
                )
        elif choice.heading.lower() == NO_COLUMN:
            self.declined.add(role.name)
        elif choice.binding:
            hint = nearest_hint(choice.heading, filter(None, self.headings))
            raise InputError(f"{self.path}: {choice.flag} names no column of it. {hint}")
        else:
            self.notes.warn(
                f"{self.path.name} has no column '{choice.heading}', so {choice.flag} is not applied to it."
            )

    def _with_cells(self, role: ColumnRole, one: Fit) -> Fit | None:
        """The fit, once the column's cells are seen."""
        share, cells = self.share_of_numbers(one.column), self.cells(one.column)
        if share is None:
            return None if cells else one
        if not role.quantity.is_text:
            return one._replace(cost=one.cost + _UNLIKELY_CELLS * (share < 0.5)) if share else None
        has_gaps = any(map(is_void, cells))
        return one._replace(cost=one.cost + _UNLIKELY_CELLS * (share == 1) + _GAPS_IN_TEXT * has_gaps)

    def _choose(self, role: ColumnRole) -> None:
        free = self.free()
        seen = (self._with_cells(role, one) for one in fitting(role, self.headings) if one.column in free)
        if not (fits := sorted(filter(None, seen), key=lambda one: one.cost)):
            return
        best = fits[0]
        tied = [one for one in fits if one.cost == best.cost and not self._same(role.quantity, best, one)]
        if tied:
            heading = self.headings[best.column]
            example = heading if self.headings.count(heading) == 1 else best.column + 1
            raise InputError(
                f"{self.path}: {abridged(self.label(one.column) for one in [best, *tied])} could each be "
                f'{role.meaning}. Choose one, as in --column "{role.name}={example}".'
            )
        self.taken[role.name], self.rivals[role.name] = best, [one.column for one in fits[1:]]
        unknown = [word for word in best.heading.unknown if word not in role.name.split("_")]
        if unknown and not role.quantity.is_text:
            # Techlog puts the names of the image and of the interpreter into those of its angles.
            tell = self.notes.assume if best.heading.words & {"true", "apparent"} else self.notes.warn
            tell(
                f"{self.path.name}: {self.label(best.column)} is read as {role.meaning}, though "
                f"'{unknown[0]}' is not known (--column {role.name}=HEADING to change)."
            )

    def _same(self, quantity: Quantity, one: Fit, other: Fit) -> bool:
        """Whether the choice between two columns makes no difference."""
        units = one.heading.unit, other.heading.unit
        if units[0].lower() == units[1].lower():
            return self.cells(one.column) == self.cells(other.column)
        first, second = map(quantity.factor, units)
        if not first or not second:
            return False
        pairs = zip(self.cells(one.column), self.cells(other.column), strict=True)
        slack = {"abs_tol": _ROUNDED_DEPTH} if quantity is LENGTH else {"rel_tol": _ROUNDED}
        try:  # the same values in two units
            return all(math.isclose(float(a) * first, float(b) * second, **slack) for a, b in pairs if a or b)
        except ValueError:
            return False

    def _check_unit(self, role: ColumnRole) -> None:
        one = self.taken[role.name]
        if role.quantity.factors and (unit := one.heading.odd_unit or one.heading.other_unit):
            raise InputError(
                f"{self.path}: the unit of {self.label(one.column)}, '{unit}', is not known for {role.meaning}. "
                f"Convert it to {role.quantity.examples}; or, if it is in one of those, say which with "
                f'--column "{role.name}={self.headings[one.column]}:UNIT".'
            )

    def near_misses(self, role: ColumnRole) -> list[str]:
        """The unused columns that name the role, each with the reason why it does not have it."""
        fits = (fit(role, column, self.headings[column]) for column in self.free())
        return [
            f"{self.label(one.column)} is not used, as {one.objection or 'it holds no numbers'}"
            for one in fits
            if one and self.share_of_numbers(one.column) is not None
        ]

    def missing(self, roles: Sequence[ColumnRole], what: str = "") -> InputError:
        reasons = "".join(f" {reason}." for reason in dict.fromkeys(r for one in roles for r in self.near_misses(one)))
        return InputError(
            f"{self.path}: no {what or 'column for ' + roles[0].meaning} among "
            f"{abridged(map(self.label, range(len(self.headings))))}.{reasons} "
            f"If one holds {roles[0].meaning}, name it with --column {roles[0].name}=HEADING."
        )

    def report(self) -> None:
        """Note each choice, and the columns of numbers that took no role."""
        told = []
        for role, one in self.taken.items():
            rivals = [self.label(column) for column in self.rivals.get(role, ()) if column in self.free()]
            told.append(f"{self.label(one.column)} as {role}" + (f" (not {abridged(rivals)})" if rivals else ""))
        self.notes.assume(f"{self.path.name}: read {', '.join(told)} (--column ROLE=HEADING to change).")
        if unused := [self.label(column) for column in self.free() if self.share_of_numbers(column)]:
            self.notes.assume(f"{self.path.name}: these columns of numbers are not used: {abridged(unused)}.")
