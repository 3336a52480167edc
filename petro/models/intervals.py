"""Stretches of depth, from masks with one value a depth."""

import numpy as np

from petro.core.resample import nearest_index, sample_edges


def runs(mask: np.ndarray) -> np.ndarray:
    """(runs, 2): the first index of each run of true values, and the index after its last."""
    return np.flatnonzero(np.diff(np.r_[0, mask, 0])).reshape(-1, 2)


def length(depth: np.ndarray, mask: np.ndarray) -> float:
    """Of the rock that the chosen samples stand for."""
    upper, lower = sample_edges(depth)
    return float((lower - upper)[mask].sum())


def near(depth: np.ndarray, mask: np.ndarray, distance: float) -> np.ndarray:
    """The depths no further than `distance` from a chosen one."""
    chosen = depth[mask]
    if not chosen.size:
        return np.zeros(len(depth), bool)
    return np.abs(chosen[nearest_index(chosen, depth)] - depth) <= distance


def usual_nearby(depth: np.ndarray, values: np.ndarray, span: float) -> np.ndarray:
    """The median over about this many metres round each depth."""
    at, known = depth[np.isfinite(values)], values[np.isfinite(values)]
    if not known.size:
        return values
    middles = at[np.unique((at - at[0]) // (span / 4), return_index=True)[1]]
    windows = np.searchsorted(at, middles[:, None] + [-span / 2, span / 2])
    return np.interp(depth, middles, [np.median(known[start:stop]) for start, stop in windows])


def thick_runs(depth: np.ndarray, mask: np.ndarray, least: float) -> np.ndarray:
    """The mask without its runs that are thinner than `least`."""
    upper, lower = sample_edges(depth)
    kept = np.zeros(len(depth), bool)
    for start, stop in runs(mask):
        kept[start:stop] = lower[stop - 1] - upper[start] >= least
    return kept


def grown(seeds: np.ndarray, allowed: np.ndarray) -> np.ndarray:
    """The seeds, and every allowed depth that joins one without a break."""
    either = seeds | allowed
    run = np.cumsum(~either)
    return either & np.isin(run, run[seeds])
