"""Log porosity spread over a calibrated image by Archie's law (Newberry): thin beds, and a spectrum."""

from dataclasses import dataclass

import cv2
import numpy as np

from fmi.core.store import RowSource
from petro.core.resample import to_log_resolution

SIGNAL_BINS = np.linspace(-5, 13, 181)  # ln of mS/m
POROSITY_BINS = np.r_[np.linspace(0, 0.5, 26), 1.0]
_WINDOWS_AT_ONCE = 2000  # to bound memory


def _within_bins(signal: np.ndarray) -> np.ndarray:
    return np.clip(signal, np.float32(SIGNAL_BINS[0]), np.float32(SIGNAL_BINS[-1] - 1e-3))


def pore_sums(signal: np.ndarray, rock: np.ndarray, exponent: float) -> np.ndarray:
    """By row, the sum over `rock` of conductivity ** (1 / m), to which porosity is in proportion."""
    return (np.exp(_within_bins(signal) / np.float32(exponent)) * rock).sum(axis=1)


def signal_histograms(signal: np.ndarray, rock: np.ndarray, window: np.ndarray) -> np.ndarray:
    """A histogram in `SIGNAL_BINS` for each window. `window` numbers that of each row, from 0."""
    bins = len(SIGNAL_BINS) - 1
    own_bin = ((_within_bins(signal) - SIGNAL_BINS[0].item()) * (bins / np.ptp(SIGNAL_BINS)).item()).astype(np.uint8)
    starts = np.searchsorted(window, np.arange(window[-1] + 2)).tolist()
    counts, mask = np.zeros((len(starts) - 1, bins), int), rock.view(np.uint8)
    for own, rows in zip(counts, map(slice, starts, starts[1:]), strict=True):
        if rows.stop > rows.start:
            own[:] = cv2.calcHist([own_bin[rows]], [0], mask[rows], [bins], [0, bins]).ravel()
    return counts


def high_resolution_porosity(
    depth: np.ndarray, pore: np.ndarray, log_porosity: np.ndarray, *, log_resolution: float = 0.6
) -> np.ndarray:
    """Porosity at the image's resolution that keeps the log's mean.

    `pore` is the mean of conductivity ** (1 / m) in each window, to which porosity is in proportion.
    """
    porosity = log_porosity * pore / to_log_resolution(depth, pore, depth, resolution=log_resolution)
    both = np.isfinite(porosity)
    if porosity[both].sum() > 0:
        porosity *= log_porosity[both].sum() / porosity[both].sum()
    return np.minimum(porosity, 1)


@dataclass(frozen=True)
class Spectrum:
    """For each window, the share of its pixels in each of `POROSITY_BINS`."""

    depth: np.ndarray
    shares: np.ndarray


def porosity_spectrum(depth: np.ndarray, counts: RowSource, porosity: np.ndarray, exponent: float) -> Spectrum:
    """From each window's histogram of the signal, in `SIGNAL_BINS`, and its mean porosity."""
    parts = (slice(start, start + _WINDOWS_AT_ONCE) for start in range(0, len(depth), _WINDOWS_AT_ONCE))
    return Spectrum(depth, np.concatenate([_shares(counts[part], porosity[part], exponent) for part in parts]))


def _shares(counts: np.ndarray, porosity: np.ndarray, exponent: float) -> np.ndarray:
    pore = np.exp(SIGNAL_BINS / exponent)
    cumulative = np.c_[np.zeros(len(counts)), counts.cumsum(axis=1)]
    known = (porosity > 0) & (cumulative[:, -1] > 0)
    cumulative = cumulative[known] / cumulative[known, -1:]
    to_porosity = porosity[known] / (np.diff(cumulative) @ np.sqrt(pore[1:] * pore[:-1]))
    place = np.interp(POROSITY_BINS[:-1] / to_porosity[:, None], pore, np.arange(len(pore)))
    whole = np.minimum(place.astype(int), len(pore) - 2)
    low, high = (np.take_along_axis(cumulative, whole + side, axis=1) for side in (0, 1))
    shares = np.full((len(counts), len(POROSITY_BINS) - 1), np.nan)
    shares[known] = np.diff(low + (place - whole) * (high - low), append=1)
    return np.maximum(shares, 0)
