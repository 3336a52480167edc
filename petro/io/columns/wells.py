"""Taking one well from a table that may hold several."""

import re
from dataclasses import dataclass, field
from itertools import permutations
from pathlib import Path

from petro.core.errors import InputError, abridged, nearest_hint
from petro.io.columns.roles import NO_COLUMN, WELL, Choice, ColumnRole, columns_headed, fitting
from petro.io.text.cells import Rows, is_null, is_number
from petro.io.text.quantities import TEXT

_LEASE = ColumnRole("lease", "the lease or field", TEXT, "lease", "name id", exact=True)
_SHORTEST_API = 8  # digits; a column API of smaller numbers is gamma ray or oil gravity


def well_key(name: str) -> tuple[str, ...]:
    """W-1, w 01 and W1 are one well; 1-11 and 11-1 are two."""
    return tuple(part.lstrip("0") for part in re.findall(r"\d+|[^\W\d_]+", name.casefold()))


def well_columns(headings: list[str], rows: Rows, choice: Choice | None) -> list[int]:
    """Every column that names or numbers the well, the best first."""
    if choice and ((found := columns_headed(choice.heading, headings)) or choice.heading.lower() == NO_COLUMN):
        return found[:1]
    columns = []
    for one in fitting(WELL, headings):
        first = next((cell for cell in rows.texts(one.column) if not is_null(cell)), "")
        is_sure = not one.heading.unknown and bool(one.heading.words & {"well", "id", "name"})
        is_likely = not is_number(first) or (first.isdigit() and len(first) >= _SHORTEST_API)
        if first and (is_sure or (is_likely and ("well" in one.heading.words or not one.heading.unknown))):
            columns.append(one.column)
    # Wells are numbered anew on each lease, and in each field.
    leases = (one.column for one in fitting(_LEASE, headings) if one.column not in columns)
    return columns + [column for column in leases if 1 < len({*filter(None, rows.texts(column))}) < len(rows.cells)]


@dataclass
class WellFilter:
    """Passes the rows of the `wanted` well, or of the only one. An empty cell stands for the well above it."""

    path: Path
    kind: str
    columns: list[int]
    wanted: str | None
    seen: dict[tuple[str, ...], bool] = field(default_factory=dict)  # whether each well's rows are passed
    _above: tuple[str, ...] = ()

    def keep(self, rows: Rows) -> Rows:
        if not self.columns:
            return rows
        kept = []
        for row, names in enumerate(zip(*map(rows.texts, self.columns), strict=True)):
            if names != self._above:
                above = self._above if self._above and (is_null(names[0]) or names[0] == self._above[0]) else None
                self._above = tuple(
                    (above[at] if above else "") if is_null(name) else name for at, name in enumerate(names)
                )
                self.seen.setdefault(self._above, self._is_wanted(self._above))
            if self.seen[self._above]:
                kept.append(row)
        self._require_one()
        return rows if len(kept) == len(rows.cells) else rows.only(kept)

    @property
    def name(self) -> str:
        return next((names[0] for names, passed in self.seen.items() if passed and names[0]), "")

    def _is_wanted(self, names: tuple[str, ...]) -> bool:
        pairs = map(" ".join, permutations(names, 2))
        return self.wanted is None or well_key(self.wanted) in map(well_key, [*names, *pairs])

    def _require_one(self) -> None:
        for at, column in enumerate(self.columns):
            wells = {well_key(names[at]): names[at] for names, passed in self.seen.items() if passed and names[at]}
            if len(wells) > 1:
                both = ", or with its lease and number, as in --well 'Lease 1'" * (len(self.columns) > 1)
                raise InputError(
                    f"{self.path}: the table holds several wells ({abridged(wells.values())}, in column "
                    f"{column + 1}). Choose one with --well NAME{both}."
                )

    def finish(self) -> None:
        """Call it after the last rows."""
        if self.wanted and self.seen and not any(self.seen.values()):
            hint = nearest_hint(self.wanted, (name for names in self.seen for name in names if name))
            raise InputError(
                f"{self.path}: it has no well '{self.wanted}'. {hint} For this table alone, write "
                f"--well {self.kind}=NAME."
            )
