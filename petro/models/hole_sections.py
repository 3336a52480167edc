"""The sections of a hole, each drilled with a smaller bit than the one above, from its caliper."""

import numpy as np

from petro.core.units import INCH

_BITS = 5.75 * INCH * 1.02 ** np.arange(95)  # to 36 in; a caliper that reads less is closed
_NEXT_BIT = 13  # steps of those between two bits, as from 16 to 12.25 in; caved shale passes for a smaller change
_IN_GAUGE = 0.04  # share of the bit by which the caliper may differ
_TOO_NARROW = 2.0  # a hole is often wider than its bit and seldom narrower, so that costs more
_DROP, _DROP_BLOCKS = 1.12, 3  # a section ends where the caliper falls by this ratio within this many metres
_ARRIVED = 1.15  # times the next bit, to which it must fall
_GAUGE_PERCENTILE = 25


def _starts_of_sections(caliper: np.ndarray, shortest: float) -> list[int]:
    """By dynamic programming on one reading a metre: the fewest metres out of gauge, a new bit costing `shortest`."""
    ratio = caliper[:, None] / _BITS
    misfit = (ratio > 1 + _IN_GAUGE) + _TOO_NARROW * (ratio < 1 - _IN_GAUGE)
    costs, is_new = misfit.copy(), np.zeros(misfit.shape, bool)
    for at in range(1, len(caliper)):
        so_far = costs[at - 1].copy()
        if caliper[max(at - _DROP_BLOCKS, 0) : at].max() > _DROP * caliper[at]:
            after_wider = np.minimum.accumulate(so_far[::-1])[::-1][_NEXT_BIT:] + shortest
            after_wider[ratio[at, :-_NEXT_BIT] > _ARRIVED] = np.inf
            is_new[at, :-_NEXT_BIT] = after_wider < so_far[:-_NEXT_BIT]
            so_far[:-_NEXT_BIT] = np.minimum(after_wider, so_far[:-_NEXT_BIT])
        costs[at] += so_far
    starts, bit = [], int(costs[-1].argmin())
    for at in range(len(caliper) - 1, 0, -1):
        if is_new[at, bit]:
            starts.append(at)
            bit += _NEXT_BIT + int(costs[at - 1, bit + _NEXT_BIT :].argmin())
    return starts[::-1]


def hole_sections(depth: np.ndarray, caliper: np.ndarray, shortest: float) -> list[tuple[float, float]]:
    """The top and the bit size of each, in metres. Each has `shortest` metres in gauge, which a rathole has not."""
    depth, caliper = depth[np.isfinite(caliper)], caliper[np.isfinite(caliper)]
    rows = np.unique(np.floor(depth - depth[0]), return_index=True)[1]
    starts = [
        rows[at - 1] + 1 + int(np.diff(caliper[rows[at - 1] : rows[at] + 1]).argmin())
        for at in _starts_of_sections(caliper[rows], shortest)
    ]
    sizes = [np.percentile(part, _GAUGE_PERCENTILE) for part in np.split(caliper, starts)]
    return list(zip(depth[[0, *starts]].tolist(), np.minimum.accumulate(sizes).tolist(), strict=True))
