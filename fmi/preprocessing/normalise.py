"""Normalisation: one signal for detection, and static and dynamic images for the eye.

The signal is high where the wall is open or conductive. For a calibrated image, or one that was scaled to a log, it is
the natural logarithm of conductivity in mS/m. Any other image is stretched so that it spans about as much.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fmi.settings import Kind

CALIBRATED = ("conductivity", "resistivity")
_SPAN = 4.0  # signal units between the ends of an uncalibrated image, outliers apart
_LEAST_UNIT = 0.4  # or the noise of a featureless image would be its features
_FLAT = 0.05  # a histogram whose quantiles lie this near a straight line was equalised
_TAIL = 0.04
_SHORTEST_JUDGED, _THIN, _THICK = 7.5, 0.1, 2.0  # metres
# In standard deviations of the whole image's ranks, set between static and dynamic copies of synthetic wells.
_BEDDED, _ONE_LEVEL, _FULL_SPREAD = 0.2, 0.18, 0.76
_TABLE = 16384
_QUANTILES = np.linspace(0, 1, 257)


@dataclass(frozen=True)
class Scale:
    """How one image's values become the signal, and the signal's histogram over the whole interval."""

    kind: Kind
    gain: float
    offset: float
    quantiles: np.ndarray  # of the signal, evenly spaced from least to greatest
    equalised: tuple[float, float] | None = None  # the range of an image whose histogram was made flat
    table: np.ndarray | None = None  # rows of a value and its ln mS/m, in order of value: a calibration
    own: "Scale | None" = None  # what it was before that

    @classmethod
    def fit(cls, sample: np.ndarray, kind: Kind, mud: str = "water") -> "Scale":
        """From a sample of the image's values. It raises `ValueError` where they hold no picture."""
        sign = -1.0 if kind in ("amplitude", "picture") or mud == "oil" else 1.0
        sample = sample[np.isfinite(sample) & ((sample > 0) | (kind not in CALIBRATED))]
        if not sample.size:
            raise ValueError("every value is null" + (", zero or negative" if kind in CALIBRATED else ""))
        levels = np.quantile(sample.astype(np.float64), _QUANTILES)
        if levels[0] == levels[-1]:
            raise ValueError("every pixel has the same value")
        equalised = (float(levels[0]), float(levels[-1])) if is_equalised(levels) and kind not in CALIBRATED else None
        levels = np.sort(cls(kind, sign, 0.0, levels, equalised).signal(levels)).astype(np.float64)
        if kind in CALIBRATED:
            return cls(kind, sign, 0.0, levels)
        low, high = (levels[[1, -2]] if levels[1] < levels[-2] else levels[[0, -1]]).tolist()
        stretch = _SPAN / (high - low)
        return cls(kind, sign * stretch, -low * stretch, (levels - low) * stretch, equalised)

    def calibrated(self, table: Sequence[tuple[float, float]]) -> "Scale":
        """The scale of the same image, given some of its values with their conductivity in mS/m."""
        values, conductivity = np.array(sorted(table)).T
        scaled = replace(self, table=np.c_[values, np.log(conductivity)], own=self.uncalibrated)
        return replace(scaled, quantiles=np.sort(scaled.signal(self.value(self.quantiles))).astype(np.float64))

    def signal(self, pixels: np.ndarray) -> np.ndarray:
        """The signal as float32; NaN where there is no reading."""
        values = np.asarray(pixels, np.float32)
        if self.table is not None:
            return np.interp(values, *self.table.T).astype(np.float32)
        if self.kind in CALIBRATED:
            with np.errstate(divide="ignore", invalid="ignore"):
                values = np.log(values)
            values[values == -np.inf] = np.nan
            if self.kind == "resistivity":
                values = np.float32(np.log(1000)) - values
        elif self.equalised:  # equalising squeezes vugs and shale into the top few levels; a logit spreads them again
            low, high = self.equalised
            rank = np.clip((values - low) / (high - low), 0, 1)
            values = np.log((rank + _TAIL) / (1 + _TAIL - rank))
        return values * np.float32(self.gain) + np.float32(self.offset)

    def value(self, signal: np.ndarray | float) -> np.ndarray:
        """The inverse of `signal`."""
        if self.table is not None:
            return np.asarray(np.interp(signal, *self.table[np.argsort(self.table[:, 1]), ::-1].T))
        values = (np.asarray(signal) - self.offset) / self.gain
        if self.kind in CALIBRATED:
            return np.exp(values) if self.kind == "conductivity" else 1000 / np.exp(values)
        if self.equalised:
            low, high = self.equalised
            return low + (high - low) * ((1 + 2 * _TAIL) / (1 + np.exp(-values)) - _TAIL)
        return values

    @property
    def uncalibrated(self) -> "Scale":
        """The same scale before `calibrated`."""
        return self.own or self

    @property
    def is_calibrated(self) -> bool:
        return self.kind in CALIBRATED or self.table is not None

    @property
    def is_logarithmic(self) -> bool:
        """Whether the signal is near ln conductivity, as that of an equalised image is once it is spread out."""
        return self.is_calibrated or self.equalised is not None

    @property
    def is_resistive_open(self) -> bool:
        """Whether it is an electrical image in oil-based mud, so that the signal falls with conductivity."""
        return self.gain < 0 and self.kind not in ("amplitude", "picture")

    @property
    def darkest(self) -> float:
        """The open end of the histogram, outliers apart."""
        return float(self.quantiles[-2])

    @property
    def span(self) -> float:
        """From end to end of the histogram, outliers apart."""
        return float(max(self.quantiles[-2] - self.quantiles[1], _LEAST_UNIT * _SPAN))

    @property
    def unit(self) -> float:
        """What a signal unit is worth here: 1, but less in a calibrated image that spans little."""
        return min(self.span / _SPAN, 1.0)

    @property
    def ceiling(self) -> float:
        """The signal at which the image was clipped; infinite where it was not."""
        clipped = self.quantiles[-2] > self.quantiles[-1] - 0.01 and not self.equalised
        return float(self.quantiles[-1]) if clipped else np.inf


def is_equalised(quantiles: np.ndarray) -> bool:
    """Whether evenly spaced quantiles, from least to greatest, are those of a flat histogram."""
    straight = np.linspace(quantiles[0], quantiles[-1], len(quantiles))
    return bool(np.abs(quantiles - straight).max() < _FLAT * np.ptp(quantiles))


def looks_dynamic(sample: np.ndarray, length: float) -> bool:
    """Whether evenly spread rows from `length` metres of image show beds, and yet one histogram in every stretch."""
    if length < _SHORTEST_JUDGED or len(sample) < length / _THIN:
        return False
    seen = np.isfinite(sample)
    rank = np.nan_to_num(static_image(sample))
    rank = seen * (rank - rank[seen].mean()) / max(rank[seen].std(), 1e-6)

    def moments(metres: float) -> tuple[np.ndarray, np.ndarray]:
        rows = np.ones(max(1, round(metres * len(sample) / length)))
        count, total, squares = (np.convolve(part.sum(axis=1), rows, "valid") for part in (seen, rank, rank**2))
        imaged = count > count.max() / 2
        mean = total[imaged] / count[imaged]
        return mean, np.sqrt(np.maximum(squares[imaged] / count[imaged] - mean**2, 0))

    level, spread = moments(_THICK)
    return bool(moments(_THIN)[0].std() > _BEDDED and level.std() < _ONE_LEVEL and spread.min() > _FULL_SPREAD)


def static_image(signal: np.ndarray, quantiles: np.ndarray | None = None) -> np.ndarray:
    """Equalise the histogram of a whole interval, for display.

    Parameters
    ----------
    signal : ndarray
        Pixels in any unit in which high is open, such as ln conductivity; NaN where not measured.
    quantiles : ndarray, optional
        Evenly spaced quantiles of the whole well, from least to greatest, where `signal` is only a part of it.

    Returns
    -------
    ndarray of float32
        Of the same shape, from 0 for the tightest pixel to 1 for the most open. NaN is kept.

    Notes
    -----
    It keeps the order of the values and loses their scale, so it cannot give apertures.

    Examples
    --------
    >>> print(static_image(np.array([[1.0, 2, 4, 8, 100]])).round(2))
    [[0.   0.25 0.5  0.75 1.  ]]
    """
    levels = np.nanquantile(signal, _QUANTILES) if quantiles is None else quantiles
    table = np.interp(np.linspace(levels[0], levels[-1], _TABLE), levels, np.linspace(0, 1, len(levels)))
    gain = np.float32((_TABLE - 1) / max(levels[-1] - levels[0], 1e-30))
    place = ((signal - np.float32(levels[0])) * gain + np.float32(0.5)).clip(0, _TABLE - 1)
    place[np.isnan(place)] = _TABLE
    # A table is many times faster than interpolating each pixel. Its last entry is for the gaps.
    return np.r_[table, np.nan].astype(np.float32).take(place.astype(np.intp))


def dynamic_image(signal: np.ndarray, window: int) -> np.ndarray:
    """Stretch each row by the mean and spread of the rows round it, for display.

    Parameters
    ----------
    signal : ndarray
        Rows by columns, in any unit in which high is open, such as ln conductivity; NaN where not measured.
    window : int
        The height of the moving window, in rows.

    Returns
    -------
    ndarray of float32
        Of the same shape, between 0 and 1, with 0.5 at the local mean. NaN is kept.

    Notes
    -----
    It loses the level of each bed, so porosity from it is biased. A spread below 0.01 is not stretched further.

    Examples
    --------
    >>> print(dynamic_image(np.array([[0.0, 2], [10, 30]]), 1).round(1))
    [[0.2 0.8]
     [0.2 0.8]]
    """
    measured = np.isfinite(signal)
    known = signal.astype(np.float32)
    known[~measured] = 0
    count, total, squares = (
        np.convolve(part, np.ones(window | 1))[window // 2 :][: len(signal), None]
        for part in (measured.sum(axis=1), known.sum(axis=1), np.einsum("ij,ij->i", known, known))
    )
    mean = total / np.maximum(count, 1e-9)
    spread = np.sqrt(np.maximum(squares / np.maximum(count, 1e-9) - mean**2, 1e-4))
    with np.errstate(over="ignore"):
        odds_against = np.exp((mean.astype(np.float32) - signal) * (1.4 / spread).astype(np.float32))
    return (1 / (1 + odds_against)).astype(np.float32, copy=False)
