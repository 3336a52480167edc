"""The traces with no plane and the large vugs that wait for review, in the order in which the page visits them."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from fmi.analysis.analyse import Analysis
from fmi.editing.edited_pass import EditedPass, signed_intervals
from fmi.pores.corrections import Mark
from fmi.pores.label import Label
from fmi.review.features import listed_feature
from fmi.review.live import LiveWell

_LARGE = 5.0  # square centimetres: a vug of 25 mm. Smaller ones are too many to visit, and a box clears them


def next_waiting(live: LiveWell, rank: Sequence[float], *, backward: bool, downward: bool) -> dict[str, Any] | None:
    """The first beyond a rank of confidence (0 if `downward`), depth and azimuth, with a `rank` of its own."""
    for own, label, index in _beyond(live.analysis, rank, backward, downward):
        if live.settle(own[1], own[1]):  # an edit had changed the rows there, and now the tables
            return next_waiting(live, rank, backward=backward, downward=downward)
        feature = listed_feature(live.analysis, label, index)
        if feature and (backward or not _was_marked(live.first, feature)):
            return feature | {"rank": own}
    return None


def _beyond(
    analysis: Analysis, rank: Sequence[float], backward: bool, downward: bool
) -> Iterator[tuple[list[float], Label, int]]:
    """The rank, label and row in its table of each, outside what is signed off."""
    vugs, traces, way = analysis.vugs, analysis.traces, -1 if backward else 1
    confidence, azimuth = (np.r_[vugs[name], traces[name]] for name in ("confidence", "azimuth"))
    depth = np.r_[vugs["depth"], (traces["top"] + traces["bottom"]) / 2]
    waits = np.r_[vugs["area_cm2"] >= _LARGE * analysis.grid.sized(1) ** 2, ~traces["planar"]]
    for top, bottom in signed_intervals(analysis):
        waits &= (depth < top) | (depth > bottom)
    ranks, place = np.c_[confidence * (not downward), depth, azimuth], [way * part for part in rank]
    for at in np.lexsort(way * ranks.T[::-1]).tolist():
        if waits[at] and (way * ranks[at]).tolist() > place:
            yield ranks[at].tolist(), *((Label.VUG, at) if at < len(vugs) else (Label.FRACTURE, at - len(vugs)))


def _was_marked(edited: EditedPass, feature: dict[str, Any]) -> bool:
    """Whether the user has given most of it its label."""
    outlines = [np.array(one) * [np.pi / 180, 1] for one in feature["outlines"]]
    depths = np.concatenate(outlines)[:, 1]
    first, last = np.rint(edited.grid.row_at(np.array([depths.min(), depths.max()]))).astype(int).tolist()
    size = edited.grid.from_row(first), last - first + 1
    own = Mark(0, Label.MATRIX, depths.min(), depths.max(), outlines).area(*size)
    marked = np.zeros_like(own)
    for mark in edited.marks:
        if mark.top <= depths.max() and mark.bottom >= depths.min():
            marked |= mark.area(*size)
    return bool(2 * (own & marked).sum() > own.sum())
