"""Layers that follow the flow zones: the straight pieces of the stratigraphic Lorenz plot."""

from dataclasses import dataclass

import numpy as np

from petro.core.errors import InputError
from petro.export.layering import Layering

_LEAST_POROSITY = 0.01  # or a fracture in rock with no pores would have no bound to its slope
_MOST_PLACES = 1000  # at which a cut is tried; the work grows with their square
_SAME_DEPTH = 1e-4


@dataclass(frozen=True)
class LorenzCurve:
    """Porosity and permeability times thickness, each summed from the top down to each vertical depth."""

    vertical: np.ndarray
    storage: np.ndarray
    flow: np.ndarray

    @classmethod
    def of(cls, upper: np.ndarray, lower: np.ndarray, porosity: np.ndarray, permeability: np.ndarray) -> "LorenzCurve":
        """From samples that lie between the vertical depths `upper` and `lower`. Those with no value add nothing."""
        edges, first = np.unique(np.c_[upper, lower].round(7), return_index=True)
        parts = (np.maximum(porosity, _LEAST_POROSITY), np.where(np.isnan(porosity), 0, permeability))
        steps = (np.c_[0 * upper, np.nan_to_num(part * (lower - upper))] for part in parts)
        storage, flow = (np.cumsum(step)[first] for step in steps)
        return cls(edges, storage, flow)

    def at(self, vertical: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return np.interp(vertical, self.vertical, self.storage), np.interp(vertical, self.vertical, self.flow)


def _places(curve: LorenzCurve, count: int) -> np.ndarray:
    """The vertical depths at which to try a cut: in a long well the sharpest bends, and some spread evenly."""
    inner, half = curve.vertical[1:-1], max(_MOST_PLACES // 2, count)
    bends = np.abs(np.diff(np.diff(curve.flow) / np.maximum(np.diff(curve.storage), 1e-12)))
    return np.union1d(inner[np.argsort(-bends)[:half]], inner[:: max(len(inner) // half, 1)])


def _best_cuts(storage: np.ndarray, flow: np.ndarray, fixed: np.ndarray, count: int) -> np.ndarray:
    """The indices of the `count` + 1 edges, with the `fixed` ones, that leave the least variance of slope.

    That is the greatest sum of flow^2 / storage over the pieces, which dynamic programming finds exactly.
    """
    start, end = np.ogrid[: len(storage), : len(storage)]
    gain = (flow[end] - flow[start]) ** 2 / np.maximum(storage[end] - storage[start], 1e-12)
    passed = np.cumsum(fixed)
    gain[(end <= start) | (passed[end - 1] > passed[start])] = -np.inf
    best, previous = np.where(np.arange(len(storage)) == 0, 0, -np.inf), []
    for _ in range(count):
        totals = best[:, None] + gain
        previous.append(totals.argmax(axis=0))
        best = totals.max(axis=0)
    cuts = [len(storage) - 1]
    for came_from in reversed(previous):
        cuts.append(came_from[cuts[-1]])
    return np.array(cuts[::-1])


def cut_into_flow_zones(
    between: Layering, curve: LorenzCurve, count: int, path: tuple[np.ndarray, np.ndarray]
) -> Layering:
    """`count` layers, and any that are not wanted, in those `between` tops. `path` is vertical and measured depths."""
    if count < (fewest := int(between.wanted.sum())):
        raise InputError(f"--flow-zones {count}: none may cross a top, and the tops make {fewest}. Ask for more.")
    places, tops = _places(curve, count), between.vertical
    host = np.searchsorted(tops[1:-1], places)
    is_clear = (places > tops[host] + _SAME_DEPTH) & (places < tops[host + 1] - _SAME_DEPTH)
    edges = np.union1d(places[is_clear & between.wanted[host]], tops)
    if count > (most := len(edges) - 1 - int((~between.wanted).sum())):
        raise InputError(f"--flow-zones {count}: the curves have only {most} depths. Ask for fewer.")
    edges = edges[_best_cuts(*curve.at(edges), np.isin(edges, tops), count + len(between.names) - fewest)]
    host = np.searchsorted(tops, edges[:-1], side="right") - 1
    names = [
        between.names[one] + f" {place - np.argmax(host == one) + 1}" * bool(between.wanted[one])
        for place, one in enumerate(host)
    ]
    measured = np.where(np.isin(edges, tops), np.interp(edges, tops, between.measured), np.interp(edges, *path))
    return Layering(names, measured, edges, between.wanted[host])
