"""`fmi compare`: one table of dips measured against another."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fmi.io.picks import read_dips_table
from fmi.planes.matching import angles_apart, pair_planes
from fmi.settings import Settings
from petro.commands.summary import RECORD_FILES, Inputs, write_record
from petro.core.errors import InputError
from petro.core.notes import Notes
from petro.core.units import METRES_PER, Length, interval_text
from petro.io.results.folder import output_folder, read_summary
from petro.io.results.write import Cell, write_csv
from petro.io.tables.dips import DipsTable
from petro.io.tables.pick_types import PLANES

_OWN_FILES = ("comparison.csv", "pairs.csv", "reference.csv", "stereonet.png", *RECORD_FILES)
_MUCH_BEYOND = 0.2  # of one table's picks, outside the depths of the other's


@dataclass(frozen=True)
class _Side:
    path: Path
    table: DipsTable  # only the rows that take part

    def planes(self, angles: str) -> np.ndarray:
        return np.c_[self.table.depth, getattr(self.table, angles)]


class Comparison:
    """`reach` and `interval` are lengths as the user wrote them, and `angle` is in degrees."""

    def __init__(
        self,
        dips: Path,
        reference: Path,
        settings: Settings,
        reach: str,
        angle: float,
        interval: tuple[str, str] | None,
    ) -> None:
        self.notes, self._settings = Notes(), settings
        ours = _read(dips, settings, self.notes)
        theirs = _read(reference, settings, self.notes, ours.depth_unit)
        self._unit = ours.depth_unit
        self._reach, self._angle = _metres("--depth-tolerance", reach, self._unit), angle
        if not (self._reach > 0 and 0 < angle <= 90):
            raise InputError("--depth-tolerance must be above 0, and --angle-tolerance above 0 and at most 90.")
        span = sorted(_metres("--interval", end, self._unit) for end in interval) if interval else [-np.inf, np.inf]
        self._sides = [self._side(path, table, *span) for path, table in ((dips, ours), (reference, theirs))]
        self._angles = _common_angles(self._sides)
        self._planes = [side.planes(self._angles) for side in self._sides]
        if not interval:
            self._check_depths()
        self._pairs = np.concatenate([self._pair(kind) for kind in PLANES])
        self.figures = [
            self._figures(kind, self._pairs[self._sides[0].table.type[self._pairs[:, 0]] == kind]) for kind in PLANES
        ]
        self.figures.append(self._figures("any", pair_planes(self._planes[0], self._planes[1], self._reach, angle)))

    def _side(self, path: Path, table: DipsTable, top: float, bottom: float) -> _Side:
        is_plane = np.isin(table.type, PLANES)
        if others := int((~is_plane).sum()):
            self.notes.assume(f"{path.name}: {others} picks are neither beds nor natural fractures, and were left out.")
        return _Side(path, table.rows(is_plane & (table.depth >= top) & (table.depth <= bottom)))

    def _check_depths(self) -> None:
        depths = [planes[:, 0] for planes in self._planes]
        if not all(map(len, depths)):
            return
        for side, own, other in zip(self._sides, depths, depths[::-1], strict=True):
            beyond = (own < other.min() - self._reach) | (own > other.max() + self._reach)
            if beyond.mean() > _MUCH_BEYOND:
                self.notes.warn(
                    f"{beyond.sum()} of the {len(own)} picks of {side.path.name} lie beyond the other table's "
                    f"({interval_text(other.min(), other.max(), self._unit)}), and count as unpaired. Check the "
                    "depth units; if only a part was picked, give --interval."
                )

    def _pair(self, kind: str) -> np.ndarray:
        own, other = (np.flatnonzero(side.table.type == kind) for side in self._sides)
        pairs = pair_planes(self._planes[0][own], self._planes[1][other], self._reach, self._angle)
        return np.c_[own[pairs[:, 0]], other[pairs[:, 1]]]

    def _figures(self, kind: str, pairs: np.ndarray) -> dict[str, Any]:
        """Errors are medians over the pairs: of the angle between the planes, of their dips, and of their depths."""
        picks, reference = (int(((side.table.type == kind) | (kind == "any")).sum()) for side in self._sides)
        own, other = self._planes[0][pairs[:, 0]], self._planes[1][pairs[:, 1]]
        errors = {
            "pole_error_deg": angles_apart(own, other),
            "dip_error_deg": np.abs(own[:, 1] - other[:, 1]),
            "depth_error_mm": 1000 * np.abs(own[:, 0] - other[:, 0]),
        }
        return {
            "type": kind,
            "picks": picks,
            "reference": reference,
            "paired": len(pairs),
            "recall": round(len(pairs) / reference, 3) if reference else None,
            "precision": round(len(pairs) / picks, 3) if picks else None,
        } | {name: round(float(np.median(error)), 2) if len(pairs) else None for name, error in errors.items()}

    def lines(self) -> list[str]:
        """The result, for the terminal."""
        forms = {"picks": "d", "reference": "d", "paired": "d", "recall": ".2f", "precision": ".2f"}
        forms |= {"pole_error_deg": ".1f", "dip_error_deg": ".1f", "depth_error_mm": ".0f"}
        rows = [["type", *(" ".join(name.split("_")[:2]) for name in forms)]]
        for one in self.figures:
            rows.append(
                [one["type"], *("-" if one[name] is None else f"{one[name]:{form}}" for name, form in forms.items())]
            )
        return [
            *(
                f"{kind:<20}"
                + "".join(cell.rjust(len(head) + 2) for cell, head in zip(cells, rows[0][1:], strict=True))
                for kind, *cells in rows
            ),
            f"A pair lies within {self._reach / METRES_PER[self._unit]:.3g} {self._unit} and {self._angle:g} degrees.",
            f"Errors are medians, in degrees of {self._angles} dip and in mm. 'any' ignores the types.",
        ]

    def write(self, output: Path, config: Path | None, *, plots: bool, overwrite: bool) -> None:
        inputs = Inputs.of(picks=[side.path for side in self._sides], config=config)
        with output_folder(output, _OWN_FILES, inputs.paths, overwrite=overwrite, command="fmi compare") as folder:
            write_csv(folder / "comparison.csv", list(self.figures[0]), (list(one.values()) for one in self.figures))
            names = [f"{side}{name}" for side in ("", "reference_") for name in ("depth", "dip", "azimuth")]
            write_csv(folder / "pairs.csv", ["type", *names, "pole_error_deg"], self._pair_rows())
            self._write_reference(folder / "reference.csv")
            if plots:
                self._draw(folder / "stereonet.png")
            method = {"angles": self._angles, "depth_tolerance_m": self._reach, "angle_tolerance_deg": self._angle}
            results = {"depth_unit": self._unit, **method, "comparison": self.figures}
            write_record(folder, "fmi compare", inputs, self._settings, self.notes, results)

    def _pair_rows(self) -> Iterator[list[Cell]]:
        """Each pair, and each pick of either table that has no partner, from the top down."""
        alone = [
            np.setdiff1d(np.arange(len(planes)), paired)
            for planes, paired in zip(self._planes, self._pairs.T, strict=True)
        ]
        rows = np.r_[self._pairs, np.c_[alone[0], -np.ones_like(alone[0])], np.c_[-np.ones_like(alone[1]), alone[1]]]
        own, other = (np.r_[planes, [[np.nan] * 3]][index] for planes, index in zip(self._planes, rows.T, strict=True))
        ours, theirs = (side.table.type for side in self._sides)
        types = np.r_[ours[self._pairs[:, 0]], ours[alone[0]], theirs[alone[1]]]
        scale = [METRES_PER[self._unit], 1, 1]
        cells = np.c_[own / scale, other / scale, angles_apart(own, other)].round(4)
        return ([types[row], *cells[row]] for row in np.argsort(np.fmin(own[:, 0], other[:, 0]), kind="stable"))

    def _write_reference(self, path: Path) -> None:
        """In the columns of dips.csv, which the viewer can load."""
        table = self._sides[1].table
        names = ["depth", "type", "apparent_dip", "apparent_azimuth", "true_dip", "true_azimuth", "class", "comment"]
        depth = (table.depth / METRES_PER[self._unit]).round(4)
        columns = depth, table.type, *table.apparent.T, *table.true.T, table.class_name, table.comment
        write_csv(path, names, zip(*columns, strict=True))

    def _draw(self, path: Path) -> None:
        from fmi.plot.comparison import comparison_figure
        from petro.plot.tracks import plot_style

        names = [f"{role} ({side.path.name})" for role, side in zip(("Picks", "Reference"), self._sides, strict=True)]
        with plot_style():
            types = [side.table.type for side in self._sides]
            comparison_figure(names, self._planes, types, self._pairs, self._angles).savefig(path, dpi=120)


def _read(path: Path, settings: Settings, notes: Notes, likely_unit: str | None = None) -> DipsTable:
    """A run's own table states no unit, but the summary beside it does."""
    if path.name == "dips.csv" and (unit := read_summary(path.parent).get("depth_unit")) in ("m", "ft"):
        settings = settings.changed(input=settings.input.changed(depth_unit=unit))
    return read_dips_table(path, settings, notes, likely_unit)


def _metres(flag: str, text: str, unit: str) -> float:
    try:
        return Length.parse(text).metres(unit)
    except ValueError as error:
        raise InputError(f"{flag}: {error}.") from None


def _common_angles(sides: list[_Side]) -> str:
    """A true dip and an apparent one cannot be compared without the hole."""
    has = [[kind for kind in ("true", "apparent") if np.isfinite(side.planes(kind)).all()] for side in sides]
    if common := [kind for kind in has[0] if kind in has[1]]:
        return common[0]
    given = (f"{side.path} gives {' and '.join(own) or 'mixed'} dips" for side, own in zip(sides, has, strict=True))
    raise InputError(f"{', and '.join(given)}. Export both alike, or convert one with `fmi run --picks`.")
