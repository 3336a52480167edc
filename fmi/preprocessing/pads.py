"""Where a tool's pads lie in an image, and how they turn."""

from dataclasses import dataclass

import cv2
import numpy as np
from scipy.ndimage import rank_filter

from fmi.core.filters import morph
from fmi.core.geometry import TAU

_NARROWEST_PAD = 1 / 40  # of the circumference
_WIDEST_PAD = 0.3  # likewise
_NARROWEST_GAP = 3  # columns; a thinner one may be a dead button or a drawn line
_PAD_COUNTS = (8, 6, 4)  # of the tools in use
_SEAM_SLACK = 2  # columns from an even spacing
_SEAM_RATIO = 1.5  # how much more two pads that touch differ than two buttons of one pad do
_FEWEST_PADS = 4  # with fewer, there is no usual pad to level against


@dataclass(frozen=True)
class Pads:
    """The pads, clockwise, once each row is turned back by `turn` columns. A flap counts as a pad."""

    turn: np.ndarray
    first: np.ndarray  # the column at which each begins
    width: np.ndarray
    columns: int

    def columns_of(self, pad: int) -> np.ndarray:
        return (self.first[pad] + np.arange(self.width[pad])) % self.columns

    @property
    def centre(self) -> np.ndarray:
        return self.first + (self.width - 1) / 2

    def spread(self, by_pad: np.ndarray, rows: slice) -> np.ndarray:
        """One value for each row and pad, as some rows of an image. A gap takes the value of the nearer pad."""
        apart = np.abs(
            (np.arange(self.columns)[:, None] - self.centre + self.columns / 2) % self.columns - self.columns / 2
        )
        return roll_rows(by_pad[rows].take((apart - self.width / 2).argmin(axis=1), axis=1), self.turn[rows])


def find_pads(values: np.ndarray, measured: np.ndarray) -> Pads | None:
    """From the gaps between them or, in an image drawn without gaps, from their seams. None if there are none."""
    turn, columns = pad_rotation(measured), measured.shape[1]
    share = roll_rows(measured, -turn).sum(axis=0, dtype=np.int32)
    on_pad = _on_pads(share > 0.5 * share.max())
    if on_pad.all():
        turn = 0 * turn
        first = last = _seams(values, measured)
    else:
        first, last = (np.flatnonzero(now & ~np.roll(now, 1)) for now in (on_pad, ~on_pad))
    if len(first) < _FEWEST_PADS:
        return None
    width = ((last - first[:, None] - 1) % columns).min(axis=1) + 1
    is_pad = (width >= max(4, _NARROWEST_PAD * columns)) & (width <= _WIDEST_PAD * columns)
    return Pads(turn, first[is_pad], width[is_pad], columns) if is_pad.sum() >= _FEWEST_PADS else None


def _on_pads(is_seen: np.ndarray) -> np.ndarray:
    """By column. On few columns a flap's hinge is as thin as a dead button, but the opposite arm has one too."""
    on_pad = morph(is_seen[None], cv2.MORPH_CLOSE, 1, _NARROWEST_GAP)[0]
    faces_gap = np.roll(morph(~is_seen[None], cv2.MORPH_DILATE, 1, _NARROWEST_GAP)[0], len(is_seen) // 2)
    return on_pad if on_pad.all() else on_pad & (is_seen | ~faces_gap)


def _seams(values: np.ndarray, measured: np.ndarray) -> np.ndarray:
    """Evenly spaced columns that go their own way from the one before, all down the image."""
    if values.shape[1] < _PAD_COUNTS[0] * 4 * _SEAM_SLACK:
        return np.empty(0, int)
    some = np.s_[:: 1 + len(values) // 1000]
    step, known = values[some] - np.roll(values[some], 1, axis=1), measured[some] & np.roll(measured[some], 1, axis=1)
    scatter = (np.abs(step - np.median(step, axis=0)) * known).sum(axis=0) / np.maximum(known.sum(axis=0), 1)
    ratio = scatter / (rank_filter(scatter, -4, 13, mode="wrap") + 1e-6)
    near = np.arange(-_SEAM_SLACK, _SEAM_SLACK + 1)
    for count in _PAD_COUNTS:
        combs = np.rint(np.arange(len(ratio) // count)[:, None] + np.arange(count) * len(ratio) / count).astype(int)
        teeth = (combs[..., None] + near) % len(ratio)
        best = teeth[ratio[teeth].max(axis=2).clip(max=2 * _SEAM_RATIO).sum(axis=1).argmax()]
        if np.mean(ratio[best].max(axis=1) > _SEAM_RATIO) >= 0.75:
            return np.sort(best[np.arange(count), ratio[best].argmax(axis=1)])
    return np.empty(0, int)


def pad_rotation(measured: np.ndarray) -> np.ndarray:
    """How many columns the pads have turned at each row, from the pattern of their gaps."""
    rotation = np.zeros(len(measured), int)
    changes = np.flatnonzero(np.r_[True, (measured[1:] != measured[:-1]).any(axis=1)])
    spectrum = np.fft.rfft(measured[changes], axis=1)[:, 2:17]
    if not spectrum.size:
        return rotation
    strongest = int(np.median(np.abs(spectrum), axis=0).argmax())
    clear = np.abs(spectrum[:, strongest]) > 0.02 * measured.shape[1]
    if clear.sum() < 2:
        return rotation
    turn = -np.unwrap(np.angle(spectrum[clear, strongest])) / (strongest + 2) * measured.shape[1] / TAU
    ends = np.r_[changes[1:], len(measured)] - 1
    knots = np.c_[
        changes[clear], ends[clear] + 0.1
    ].ravel()  # steady while a pattern lasts, and even across rows with none
    return np.rint(np.interp(np.arange(len(measured)), knots, np.repeat(turn - turn[0], 2))).astype(int)


def roll_rows(values: np.ndarray, shift: np.ndarray) -> np.ndarray:
    if not shift.any():
        return values
    rolled, shift = np.empty_like(values), shift % values.shape[1]
    starts = np.flatnonzero(np.diff(shift, prepend=-1)).tolist()
    for rows, turn in zip(map(slice, starts, [*starts[1:], None]), shift[starts].tolist(), strict=True):
        split = values.shape[1] - turn
        rolled[rows, turn:], rolled[rows, :turn] = values[rows, :split], values[rows, split:]
    return rolled


def spread_tiles(by_tile: np.ndarray, tile: int, turn: np.ndarray) -> np.ndarray:
    """An image from one row a tile, each of its rows rolled by `turn`."""
    own = np.arange(len(turn)) // tile
    changes = np.r_[True, (np.diff(own) != 0) | (np.diff(turn) != 0)]
    return roll_rows(by_tile[own[changes]], turn[changes]).take(np.cumsum(changes) - 1, axis=0)
