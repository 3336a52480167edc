"""One run of a log, and the shift, turn and gain that bring it into line with the run above."""

from dataclasses import dataclass

import numpy as np

from fmi.core.geometry import Grid
from fmi.core.image import ImageLog
from fmi.preprocessing.normalise import CALIBRATED
from fmi.splicing.registration import register, tone_table

_MOST_SHIFT = 1.5  # metres between two runs
SHORTEST_OVERLAP = 0.5  # metres
_MOST_PIXELS, _LONGEST_MATCH = 1_500_000, 10.0  # that are matched; and metres, over which a shift stays the same
_SAMPLE_ROWS = 2000


@dataclass
class Run:
    image: ImageLog
    shift: float = 0.0  # metres
    turn: float = 0.0  # degrees
    gain: float = 1.0
    tone: np.ndarray | None = None  # in place of the gain, for an image with no unit: as `tone_table` gives it
    correlation: float = np.nan

    @property
    def top(self) -> float:
        return self.image.top + self.shift

    @property
    def bottom(self) -> float:
        return self.image.bottom + self.shift

    def read(self, grid: Grid, rows: int) -> np.ndarray:
        """Its nearest pixels to those of a grid, corrected; NaN beyond its ends."""
        image = self.image
        own = np.rint((grid.top + grid.step * np.arange(rows) - self.top) / image.step + 1e-6).astype(int)
        columns = np.floor((np.degrees(grid.theta) - self.turn) / 360 * image.columns + 1e-6).astype(int)
        pixels = image.read(own.clip(0, image.rows - 1)).take(columns, axis=1, mode="wrap")
        pixels[(own < 0) | (own >= image.rows)] = np.nan
        return self.toned(pixels).astype(np.float32)

    def toned(self, values: np.ndarray) -> np.ndarray:
        return values * np.float32(self.gain) if self.tone is None else np.interp(values, *self.tone)

    def sample(self, top: float = -np.inf, bottom: float = np.inf) -> np.ndarray:
        """Some of its measured pixels between these corrected depths, as the file has them."""
        rows = np.arange(*np.searchsorted(self.image.even_depth + self.shift, [top, bottom]))
        pixels = self.image.read(rows[:: 1 + len(rows) // _SAMPLE_ROWS])
        return pixels[np.isfinite(pixels)]


def stretch_to_match(upper: Run, lower: Run, grid: Grid, middle: float | None = None) -> tuple[Grid, int]:
    """The grid and the rows of their overlap; of a long one, the part round its `middle`."""
    top, bottom = max(upper.top, lower.top), min(upper.bottom, lower.bottom)
    length = min(bottom - top, _LONGEST_MATCH, _MOST_PIXELS / grid.columns * grid.step)
    start = np.clip(((top + bottom) / 2 if middle is None else middle) - length / 2, top, bottom - length)
    return grid.from_row(round(grid.row_at(float(start)))), max(round(length / grid.step), 0)


def align(run: Run, reference: Run, grid: Grid, middle: float | None = None) -> bool:
    """Bring a run into line with another, on a `grid` of the finest sampling. False if they do not match."""
    grid, rows = stretch_to_match(reference, run, grid, middle)
    if rows * grid.step < SHORTEST_OVERLAP:
        return False
    # Runs share more rock than their depths say, or less, so each is read beyond the overlap too.
    spare = grid.rows_in(_MOST_SHIFT)
    grid, rows = grid.from_row(-spare), rows + 2 * spare
    wanted = reference.read(grid, rows)
    offset = register(wanted, run.read(grid, rows), grid, spare)
    run.correlation = offset.correlation
    if not offset.is_clear:
        return False
    run.shift, run.turn = offset.rows * grid.step, offset.columns * 360 / grid.columns
    own = run.read(grid, rows)
    is_shared = np.isfinite(own + wanted)
    if run.image.kind in CALIBRATED:
        is_shared &= (own > 0) & (wanted > 0)
        run.gain = float(np.median(wanted[is_shared] / own[is_shared])) if is_shared.any() else 1.0
    else:
        run.tone = tone_table(own[is_shared], wanted[is_shared], np.quantile(run.sample(), [0, 1]))
        run.gain = float(wanted[is_shared].std() / max(own[is_shared].std(), 1e-9))
    return True
