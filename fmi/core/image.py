"""An image log on an even depth grid, and the blocks in which it is processed."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, get_args

import numpy as np

from fmi.core.geometry import Grid
from fmi.core.store import RowSource, take_rows
from fmi.settings import Kind
from petro.core.errors import InputError
from petro.core.logs import LogTable, Parameter
from petro.core.notes import Notes
from petro.core.resample import nearest_index
from petro.core.units import interval_text
from petro.io.text.limits import check_size

FEWEST_ROWS = 8
FEWEST_COLUMNS = 8
_STEPS = (0.0001, 1.0)  # metres
_LONGEST_READ = 30_000  # rows; OpenCV's remap stops at 32,767


class SplicedRun(NamedTuple):
    """What was done with one of several runs that overlap. The first seven are the columns of splice.csv."""

    file: str
    top: float  # of the part that was taken from it; NaN for a repeat section
    bottom: float
    depth_shift: float
    turn_deg: float
    gain: float
    correlation: float
    change_over: np.ndarray | None = None  # the run above and this one, round the depth at which it takes over
    change_over_length: float = 0.0


@dataclass
class ImageLog:
    """An image of the borehole wall, with a depth for each row and what its file says about it.

    Rows may come in any order, unevenly, repeated or with gaps: `read` gives them on an even grid.

    Parameters
    ----------
    pixels : ndarray
        Rows by columns, at least 8 by 8, with NaN where not measured. Columns run once round the hole, clockwise
        looking down it.
    depth : ndarray
        Of each row, m. Rows lie from 0.1 mm to 1 m apart.
    kind : {"conductivity", "resistivity", "static", "dynamic", "amplitude", "picture"}
        What the pixels hold: mS/m; ohm.m; normalised values in which high is conductive (the next two); or values in
        which low is open (the last two).
    name, channel, well : str, optional
        Names for messages and plots.
    depth_unit : {"m", "ft"}, optional
        The unit of depths in files and plots. It does not change `depth`.
    curves : list of petro.LogTable, optional
        Calipers and orientation that came with the image.
    parameters : dict, optional
        The entries of the file's header.
    notes : petro.Notes, optional
        Receives the guesses and warnings.
    colours : ndarray, optional
        Rows by columns by 3 bytes of RGB: a colour picture as it was, which only the viewer uses.
    runs : list, optional
        Where it was spliced from runs that overlap, a record of each, with the columns of `splice.csv`.

    Attributes
    ----------
    rows, columns : int
        The size of the even grid.
    top, bottom, step : float
        The depths of its first and last rows, and the distance between rows, m.
    even_depth : ndarray
        Of each of its rows, shallowest first, m. Labels and masks lie on these, whereas `depth` is in the file's order.

    Raises
    ------
    petro.InputError
        If the shapes or the depths cannot be those of an image log.

    Examples
    --------
    >>> ImageLog(np.ones((101, 36)), np.linspace(1000, 1001, 101), "static")
    <ImageLog 'image': static, 101 rows by 36 columns, 1000.00 to 1001.00 m>
    """

    pixels: RowSource
    depth: np.ndarray
    kind: Kind
    name: str = "image"
    channel: str = ""
    depth_unit: str = "m"
    well: str = ""
    curves: list[LogTable] = field(default_factory=list)
    parameters: dict[str, Parameter] = field(default_factory=dict)
    notes: Notes = field(default_factory=Notes)
    colours: RowSource | None = None
    runs: list[SplicedRun] = field(default_factory=list)

    def __post_init__(self) -> None:
        shape = self.pixels.shape
        if self.kind not in get_args(Kind):
            raise InputError(
                f"{self.name}: '{self.kind}' is no kind of image. Give one of {', '.join(get_args(Kind))}."
            )
        if len(shape) != 2 or self.depth.shape != shape[:1]:
            raise InputError(
                f"{self.name}: the image is {shape} and its depths {self.depth.shape}. Give one depth a row."
            )
        check_size(self.name, *shape)
        self._lay_out(np.flatnonzero(np.isfinite(self.depth)))

    def __repr__(self) -> str:
        span = interval_text(self.top, self.bottom, "m")
        return f"<ImageLog {self.name!r}: {self.kind}, {self.rows} rows by {self.columns} columns, {span}>"

    @property
    def columns(self) -> int:
        return self.pixels.shape[1]

    @property
    def rows(self) -> int:
        """Rows of the even grid."""
        return len(self._source)

    @property
    def bottom(self) -> float:
        return self.top + (self.rows - 1) * self.step

    @property
    def even_depth(self) -> np.ndarray:
        return self.top + self.step * np.arange(self.rows)

    def grid(self, radius: float) -> Grid:
        """Where the pixels of the even grid lie, in a hole of this radius in metres."""
        return Grid(self.top, self.step, self.columns, radius)

    def read(self, rows: np.ndarray) -> np.ndarray:
        """These rows of the even grid, as float32 with NaN for gaps."""
        return take_rows(self.pixels, self._source[rows], np.float32(np.nan))

    def read_colours(self, rows: np.ndarray) -> np.ndarray:
        """The same rows of `colours`, which it must have; white where depths are missing."""
        assert self.colours is not None
        return take_rows(self.colours, self._source[rows], np.uint8(255))

    def keep_interval(self, top: float, bottom: float) -> None:
        """Drop the rows outside these depths, in metres."""
        rows = np.flatnonzero((self.depth >= top - 1e-7) & (self.depth <= bottom + 1e-7))
        if len(rows) < FEWEST_ROWS:
            raise InputError(
                f"{self.name}: --interval {interval_text(top, bottom, self.depth_unit)} holds {len(rows)} rows of the "
                f"image, which runs from {interval_text(self.top, self.bottom, self.depth_unit)}. Choose within that."
            )
        self._lay_out(rows)

    def _lay_out(self, rows: np.ndarray) -> None:
        if len(rows) < FEWEST_ROWS or self.columns < FEWEST_COLUMNS:
            raise InputError(
                f"{self.name}: {len(rows)} rows by {self.columns} columns is too small for an image log, which needs "
                f"{FEWEST_ROWS} by {FEWEST_COLUMNS}. If it holds ordinary logs, give it with --logs."
            )
        if missing := int(np.isnan(self.depth).sum()):
            self.notes.warn(f"{self.name}: {missing} rows have no depth and were skipped.")
        steps = np.sign(np.diff(self.depth[rows]))
        if steps.sum() < 0:
            self.notes.assume(f"{self.name}: the depths run upward; the rows were reversed.")
            rows = rows[::-1]
        if (steps > 0).any() and (steps < 0).any():
            self.notes.warn(f"{self.name}: the depths are out of order; the rows were sorted.")
        rows = rows[np.argsort(self.depth[rows], kind="stable")]
        if self.depth[rows[0]] == self.depth[rows[-1]]:
            raise InputError(
                f"{self.name}: every row has the same depth. Check the depth column, or --top and --bottom."
            )
        depth = _unround(self.depth[rows])
        if np.diff(depth).min() > 0 and np.diff(self.depth[rows]).min() == 0:
            self.notes.assume(f"{self.name}: the depths are rounded until they repeat; the rows were spaced evenly.")
        distinct = np.r_[True, np.diff(depth) > 0]
        spacing = np.diff(depth[distinct])
        usual = np.isclose(spacing, np.sort(spacing)[len(spacing) // 2], rtol=0.5, atol=0)
        self.top, self.step = float(depth[0]), float(spacing[usual].mean())
        if not _STEPS[0] <= self.step <= _STEPS[1]:
            raise InputError(
                f"{self.name}: rows are {1000 * self.step:.3g} mm apart, and an image log's are 0.1 mm to 1 m. "
                "Check the depths and their unit (--depth-unit, --top, --bottom)."
            )
        count = round((depth[-1] - depth[0]) / self.step) + 1
        check_size(f"{self.name} ({interval_text(depth[0], depth[-1], self.depth_unit)})", count, self.columns)

        even = self.top + self.step * np.arange(count)
        closest = nearest_index(depth[distinct], even)
        around = np.lib.stride_tricks.sliding_window_view(np.pad(spacing.astype(np.float32), (2, 3), "reflect"), 5)
        local = np.sort(around)[:, 2]
        reach = 0.75 * np.maximum(local, self.step)
        is_near = np.abs(depth[distinct][closest] - even) <= reach[closest]
        self._source = np.where(is_near, rows[distinct][closest], -1).astype(np.int32)
        self.own_rows = np.clip(np.rint((depth - self.top) / self.step).astype(np.int32), 0, count - 1)
        if not distinct.all():
            self.notes.warn(f"{self.name}: {(~distinct).sum()} rows repeat a depth; the first of each was used.")
        if absent := int((self._source < 0).sum()):
            self.notes.warn(f"{self.name}: {absent * self.step:.3g} m of depths are missing and count as not measured.")
        if np.abs(even[self.own_rows] - depth).max() > 0.3 * self.step:
            self.notes.assume(
                f"{self.name}: uneven depths were put on a {1000 * self.step:.3g} mm grid, by nearest row."
            )


def _unround(depth: np.ndarray) -> np.ndarray:
    """Sorted depths, with each unbroken run made even where it departs from even only by rounding."""
    gaps = np.diff(depth)
    usual = float(np.median(gaps[gaps > 0]))
    repeats = np.mean(gaps == 0) > 0.05
    result = depth.copy()
    # Where depths repeat, the usual gap is the rounding itself; else a longer gap is a missing row.
    grain = 0.0 if repeats else np.abs(gaps - usual)[(gaps > 0) & (np.abs(gaps - usual) < 0.75 * usual)].max(initial=0)
    runs = np.split(np.arange(len(depth)), np.flatnonzero(gaps > 1.6 * usual) + 1)
    for run in [np.arange(len(depth)), *(run for run in runs if len(run) > 2)]:
        centred = run - run.mean()
        line = depth[run].mean() + centred * (centred @ (depth[run] - depth[run[0]])) / (centred @ centred)
        error = np.abs(line - depth[run]).max()
        if error < max(0.6 * usual if repeats else 0.3 * usual, 0.6 * grain) or (
            len(run) == len(depth) and error < 0.5 * usual and np.mean(gaps > 1.6 * usual) > 0.05
        ):
            result[run] = line if error > 1e-9 else depth[run]
            if len(run) == len(depth):
                break
    return result


class Block(NamedTuple):
    """Rows `start` to `stop` of the even grid, of which `interior_start` to `interior_stop` are this block's own."""

    start: int
    interior_start: int
    interior_stop: int
    stop: int

    @property
    def interior(self) -> slice:
        return slice(self.interior_start - self.start, self.interior_stop - self.start)

    def part(self, start: int, stop: int, spare: int) -> "Block":
        """Those of some rows that lie in its interior, with `spare` rows of its own above and below them."""
        start, stop = max(start, self.interior_start), min(stop, self.interior_stop)
        return Block(max(start - spare, self.start), start, stop, min(stop + spare, self.stop))


def blocks(rows: int, grid: Grid, length: float, halo: float) -> Iterator[Block]:
    """Blocks of about `length` metres with `halo` metres to spare at each end, all beginning on a tile."""
    tile = grid.tile
    spare = tile * min(math.ceil(halo / grid.step / tile), _LONGEST_READ // 3 // tile)
    wanted = length / grid.step * min(1, 360 / grid.columns) * min(1, grid.step / 0.00254)  # a bound on pixels too
    interior = tile * max(
        1, min(round(max(wanted, min(spare, length / grid.step)) / tile), (_LONGEST_READ - 2 * spare) // tile)
    )
    for start in range(0, rows, interior):
        yield Block(max(start - spare, 0), start, min(start + interior, rows), min(start + interior + spare, rows))
