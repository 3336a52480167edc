"""Whether what a user signed off is still what the run shows."""

import math
from collections.abc import Container, Iterable, Sequence
from itertools import pairwise
from typing import get_args

import numpy as np

from fmi.io.edits import MOST_SLICES, Edit, PickType, SignOff, Tune, span_of
from fmi.pipeline.findings import Findings
from fmi.pores.label import Label

_SLICE = 0.25  # metres, so that one vug shows in a slice's share
_LABELS = Label.VUG, Label.FRACTURE, Label.ARTEFACT
# Another machine, or other blocks, label a few pixels in ten thousand differently.
_SAME_SHARE, _SAME_RATIO = 0.001, 0.03
_OWN_REACH = 0.25  # metres beyond a user's edit within which labels may change with it


def contents(analysis: Findings, top: float, bottom: float, slices: int = 0) -> list[list[float]]:
    """`SignOff.approved`: by equal slices, the shares of vug, fracture and artefact, and the picks of each type."""
    edges = np.linspace(top, bottom, 1 + (slices or min(math.ceil((bottom - top) / _SLICE), MOST_SLICES)))
    rows = np.rint(analysis.grid.row_at(edges)).clip(0, analysis.image.rows).astype(int)
    picks = [
        np.histogram([pick.plane.sinusoid.depth for pick in analysis.picks if pick.type == kind], edges)[0].tolist()
        for kind in get_args(PickType)
    ]
    parts = (analysis.labels[start:stop] for start, stop in pairwise(rows.tolist()))
    shares = [[round(int(np.count_nonzero(part == one)) / max(part.size, 1), 5) for one in _LABELS] for part in parts]
    return [[*own, *counts] for own, *counts in zip(shares, *picks, strict=True)]


def drifted(analysis: Findings, edits: Sequence[Edit]) -> list[SignOff]:
    """Those whose wall is not as it was approved. Where the user has edited since, it may differ."""
    found = []
    for index, edit in enumerate(edits):
        if isinstance(edit, SignOff) and edit.approved and not _is_tuned_since(edits, index):
            now = contents(analysis, edit.top, edit.bottom, len(edit.approved))
            differs = ~np.isclose(now, edit.approved, _SAME_RATIO, _SAME_SHARE).all(axis=1)
            if (differs & ~_edited_slices(edit, edits[index + 1 :])).any():
                found.append(edit)
    return found


def _edited_slices(signed: SignOff, later: Iterable[Edit]) -> np.ndarray:
    edges = np.linspace(signed.top, signed.bottom, 1 + len(signed.approved or ()))
    edited = np.zeros(len(edges) - 1, bool)
    for edit in later:
        changes = edit.model_dump(exclude={"step", "action", "at", "was", "comment"}, exclude_none=True)
        if isinstance(edit, Tune) and edit.top < signed.bottom and edit.bottom > signed.top:
            continue  # it was put back, or else it reopens all; one next door reaches only the edge
        if not isinstance(edit, SignOff) and changes not in ({}, {"status": "accepted"}):
            top, bottom = span_of(edit)
            edited |= (edges[1:] > top - _OWN_REACH) & (edges[:-1] < bottom + _OWN_REACH)
    return edited


def _is_tuned_since(edits: Sequence[Edit], index: int) -> bool:
    """Whether a slider stands otherwise, anywhere in the interval of this edit, than it did when that was made."""
    top, bottom = span_of(edits[index])
    then, now = ([one for one in part if isinstance(one, Tune)] for part in (edits[:index], edits))
    starts = {top, *(depth for tune in now for depth in (tune.top, tune.bottom) if top < depth < bottom)}

    def factors(tunes: list[Tune], depth: float) -> dict[str, float]:
        latest = {tune.key: tune.factor for tune in tunes if tune.top <= depth < tune.bottom}
        return {key: factor for key, factor in latest.items() if factor != 1}

    return any(factors(then, depth) != factors(now, depth) for depth in starts)


def reopened(edits: Sequence[Edit], changed: list[SignOff]) -> dict[int, str]:
    """Why each sign-off that no longer holds does not, by its index. `changed` is from `drifted`."""
    reasons = {}
    for index, edit in enumerate(edits):
        if isinstance(edit, SignOff) and _is_tuned_since(edits, index):
            reasons[index] = "a slider has changed there since, so it is open again"
        elif edit in changed:
            reasons[index] = "its mask or picks are not those that were approved, so it is open again"
    return reasons


def held(edits: Sequence[Edit], void: Container[int]) -> list[tuple[float, float]]:
    """The intervals signed off by other edits than those at the `void` indices, joined where they meet."""
    spans = (span_of(edit) for index, edit in enumerate(edits) if isinstance(edit, SignOff) and index not in void)
    joined: list[tuple[float, float]] = []
    for top, bottom in sorted(spans):
        if joined and top <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(joined[-1][1], bottom)
        else:
            joined.append((top, bottom))
    return joined


def length_within(intervals: Iterable[tuple[float, float]], top: float, bottom: float) -> float:
    return sum(max(min(stop, bottom) - max(start, top), 0) for start, stop in intervals)
