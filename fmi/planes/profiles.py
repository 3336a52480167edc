"""Measuring a trace across its width: contrast, width and excess conductivity."""

from dataclasses import dataclass

import numpy as np

from fmi.core.filters import MAD_TO_SIGMA, row_quantile
from fmi.core.geometry import Grid
from fmi.planes.path import Path
from fmi.planes.profile_loops import strips_across

_HALF_STRIP = 10.0  # scales
_STEPS_A_SCALE = 3


@dataclass(frozen=True)
class Profile:
    """The typical cross-section of a trace. Contrasts are in signal units, positive for an open trace."""

    contrast: float  # against the nearer in value of the rock on its two sides
    step: float  # the rock below less the rock above
    width: float  # metres, at half height
    noise: float  # scatter of the rock beside it
    rock: float  # exp(signal) beside it: conductivity in mS/m, if the image is calibrated
    excess: float  # the integral across it of exp(signal) less that of the rock, times metres


def cross_section(
    values: np.ndarray, measured: np.ndarray, grid: Grid, path: Path, scale: float, sign: int
) -> Profile | None:
    """The median cross-section of a trace found at `scale`. `sign` is 1 if open, -1 if healed, and 0 for a step."""
    depth, theta, angle, _ = path.nodes(grid.radius, 3 * scale)
    middle = round(_HALF_STRIP * _STEPS_A_SCALE)
    spacing = scale / _STEPS_A_SCALE
    offset = np.arange(-middle, middle + 1) * spacing
    place = grid.row_at(depth), grid.column_at(theta)
    across = spacing / grid.step * np.cos(angle), -spacing / grid.arc * np.sin(angle)
    strip, pixels, seen = strips_across(values, measured, *place, *across, middle, _STEPS_A_SCALE)
    if len(strip) < 6:
        return None

    flank = 6 * _STEPS_A_SCALE
    above, below = (_median(part) for part in (strip[:, :flank], strip[:, -flank:]))
    rock, step = (above + below)[:, None] / 2, float(_median(below - above))
    scatter = np.abs([strip[:, :flank:2] - above[:, None], strip[:, -flank::2] - below[:, None]])
    noise = MAD_TO_SIGMA * float(_median(scatter.ravel()))
    conductivity = float(np.exp(min(float(_median(rock[:, 0])), 30)))
    if not sign:
        return Profile(0.0, step, 0.0, noise, conductivity, 0.0)
    shape = sign * np.nan_to_num(row_quantile((strip - rock).T, seen.T))
    crest = middle - _STEPS_A_SCALE + int(shape[middle - _STEPS_A_SCALE : middle + _STEPS_A_SCALE + 1].argmax())
    width = _half_width(shape, crest) * spacing
    # From the pixels themselves: interpolating their logarithms would lose a tenth of a thin trace.
    excess = _excess(pixels, seen, offset, width) if sign > 0 else 0.0
    return Profile(float(shape[crest] - abs(step) / 2), step, width, noise, conductivity, excess)


def _median(values: np.ndarray) -> np.ndarray:
    """Along the last axis. On arrays this small, `np.median` spends most of its time getting ready."""
    ordered, count = np.sort(values), values.shape[-1]
    return (ordered[..., (count - 1) // 2] + ordered[..., count // 2]) / 2


def _half_width(shape: np.ndarray, crest: int) -> float:
    """Full width at half height, in samples."""
    half, width = shape[crest] / 2, 0.0
    for side in (shape[crest:], shape[crest::-1]):
        under = np.flatnonzero(side < half)
        if under.size and under[0] > 0:
            width += under[0] - (half - side[under[0]]) / (side[under[0] - 1] - side[under[0]])
        else:
            width += len(side)
    return float(width)


def _excess(strip: np.ndarray, seen: np.ndarray, offset: np.ndarray, width: float) -> float:
    """A weighted median along the trace, so that vugs and crossings on it do not count."""
    reach = min(1.2 * width, 0.7 * offset[-1])
    inside = np.abs(offset) <= reach
    beside = (np.abs(offset) > reach) & (np.abs(offset) <= max(1.8 * reach, reach + 2.1 * (offset[1] - offset[0])))
    linear = np.exp(np.clip(strip, -30, 30))
    rock = _median(linear[:, beside])
    excess = (linear[:, inside] - rock[:, None]).sum(axis=1) * (offset[1] - offset[0])
    # Texture is in proportion to the rock's conductivity, so tight rock gives the best readings.
    weight = (seen[:, inside].all(axis=1) + 1e-3) / (rock + _median(np.abs(excess)) / (4 * width))
    order = np.argsort(excess)
    return float(excess[order[np.searchsorted(np.cumsum(weight[order]), weight.sum() / 2)]])


def luthi_souhaite_aperture(
    excess: float | np.ndarray, mud: float, flushed: float | np.ndarray = 1.0, *, b: float = 1.0, c: float = 1.0
) -> float | np.ndarray:
    """A fracture's aperture by Luthi and Souhaite's equation, ``c excess mud^b flushed^(1 - b)``.

    Parameters
    ----------
    excess : float or ndarray
        The conductivity above the rock's, integrated across the trace at right angles, siemens.
    mud : float
        Rm at depth, ohm.m.
    flushed : float or ndarray, optional
        Rxo beside the fracture, ohm.m.
    b, c : float, optional
        The tool's constants. With both 1 the fracture is a plain parallel conductor, and Rxo does not enter.

    Returns
    -------
    float or ndarray
        The aperture, m.

    Notes
    -----
    For a calibrated electrical image in water-based mud, and a mud-filled fracture thinner than the tool's blur.

    Examples
    --------
    >>> luthi_souhaite_aperture(0.002, 0.05)
    0.0001
    """
    return c * excess * mud**b * flushed ** (1 - b)
