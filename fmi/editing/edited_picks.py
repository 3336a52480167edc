"""A well's picks after the user's edits. An edit finds its pick by where it lies, so it outlives a new detection."""

import math
from bisect import bisect, insort
from dataclasses import dataclass, replace

import cv2
import numpy as np

from fmi.core.geometry import Grid, Sinusoid
from fmi.core.measures import MAJORITY
from fmi.io.edits import AddPick, ChangePick, Edit, Relabel, span_of
from fmi.pipeline.first_pass import FirstPass
from fmi.planes.dips import make_picks
from fmi.planes.given import GivenPlane, locate
from fmi.planes.picks import BED, OPEN_FRACTURE, Pick
from fmi.planes.plane import Plane, plane_points

REJECTED = "rejected"
# Two detections of one trace differ by about a pixel, and by more where it is steep. The page has the same rule.
_SLACK, _SLACK_PIXELS, SLACK_SHARE = 0.005, 1.5, 0.05  # metres, pixels, and of the amplitude
OTHER_TYPE = 0.5  # of the slack, for a pick that has changed its type too
_ROUND_A_TRACE = 0.5  # metres of image read above and below it


def least_slack(grid: Grid) -> float:
    return max(grid.sized(_SLACK), _SLACK_PIXELS * grid.step)


def _apart(one: Sinusoid, other: Sinusoid) -> float:
    """The root mean square of the depth between two traces."""
    return math.hypot(one.depth - other.depth, math.hypot(one.cos - other.cos, one.sin - other.sin) / math.sqrt(2))


@dataclass
class Entry:
    """A pick as the edits so far have left it. `key` is its index as detected, or goes on from there if added."""

    key: int
    found: Pick | None
    curve: Sinusoid
    type: str
    class_name: str = ""
    comment: str = ""
    status: str = "edited"
    is_rejected: bool = False
    arcs: tuple[tuple[float, float], ...] = ()

    def take_arcs(self, arcs: list[tuple[float, float]] | None) -> None:
        """An arc that ends where it starts goes all round."""
        if arcs is not None:
            self.arcs = tuple(arcs) if all((end - start) % 360 for start, end in arcs) else ()


class _Entries:
    def __init__(self, picks: list[Pick], grid: Grid) -> None:
        self.least_slack = least_slack(grid)
        entries = (
            Entry(key, pick, pick.plane.sinusoid, pick.type, pick.class_name, pick.comment, pick.status, arcs=pick.arcs)
            for key, pick in enumerate(picks)
        )
        self.downward = sorted(entries, key=_depth)

    def nearest(self, curve: Sinusoid, kind: str) -> Entry | None:
        slack = self.least_slack + SLACK_SHARE * curve.amplitude
        first, stop = (bisect(self.downward, curve.depth + way * slack, key=_depth) for way in (-1, 1))

        def distance(entry: Entry) -> float:
            return _apart(entry.curve, curve) / (1 if entry.type == kind else OTHER_TYPE)

        best = min(self.downward[first:stop], key=distance, default=None)
        return best if best and distance(best) <= slack else None

    def new(self, curve: Sinusoid, kind: str) -> Entry:
        insort(self.downward, entry := Entry(len(self.downward), None, curve, kind), key=_depth)
        return entry

    def move(self, entry: Entry, curve: Sinusoid) -> None:
        entry.curve = curve
        self.downward.sort(key=_depth)

    def add(self, edit: AddPick) -> None:
        """Where a later detection has found the same plane, the user's takes its place."""
        curve = Sinusoid(*edit.curve)
        entry = self.nearest(curve, edit.type)
        if entry and entry.type == edit.type and not edit.beside:
            self.move(entry, curve)
        else:
            entry = self.new(curve, edit.type)
        entry.class_name, entry.comment = edit.class_name, edit.comment
        entry.status, entry.is_rejected = "edited", False
        entry.take_arcs(edit.arcs)

    def clear(self, edit: Relabel, grid: Grid) -> None:
        """Reject the partial picks inside an outline. The trace may have had no plane when it was relabelled."""
        outlines = [
            np.c_[grid.column_at(np.radians(x)), grid.row_at(z)].astype(np.float32)
            for x, z in map(np.transpose, edit.outlines)
        ]
        top, bottom = span_of(edit)
        for entry in self.downward:
            plane = entry.found.plane if entry.found and entry.status == "auto" else None
            if plane and plane.visible_fraction < MAJORITY and plane.extent[0] < bottom and plane.extent[1] > top:
                nodes = plane_points([plane], grid)
                places = np.c_[grid.column_at(nodes["theta"]), grid.row_at(nodes["depth"])].tolist()
                inside = [
                    max(cv2.pointPolygonTest(one, place, True) for one in outlines) > -_SLACK_PIXELS for place in places
                ]
                entry.is_rejected |= entry.type == OPEN_FRACTURE and 2 * sum(inside) > len(inside)

    def change(self, edit: ChangePick) -> bool:
        """Whether its pick was there. One that the user drew anew needs no detector to find it."""
        entry = self.nearest(Sinusoid(*edit.at), edit.was)
        if edit.curve:
            curve = Sinusoid(*edit.curve)
            entry = entry or self.nearest(curve, edit.was) or self.new(curve, edit.was)
            self.move(entry, curve)
        if not entry:
            return False
        if edit.type and edit.type != entry.type:
            entry.type, entry.class_name = edit.type, ""
        if edit.class_name is not None:
            entry.class_name = edit.class_name
        if edit.comment is not None:
            entry.comment = edit.comment
        entry.take_arcs(edit.arcs)
        if edit.curve or edit.type or edit.class_name is not None or edit.arcs is not None:
            entry.status, entry.is_rejected = "edited", False
        if edit.status:
            entry.is_rejected = edit.status == REJECTED
            if not entry.is_rejected and entry.status != "edited":
                entry.status = edit.status
        return True


def _depth(entry: Entry) -> float:
    return entry.curve.depth


class PickEditor:
    """It replays edits on the picks of a first pass, and remembers the traces that it had to measure."""

    def __init__(self, first: FirstPass) -> None:
        self._first = first
        self._measured: dict[tuple[int | None, Sinusoid, str, tuple], Pick] = {}

    def replay(self, edits: list[Edit]) -> tuple[dict[int, Pick], list[int]]:
        """The picks by their keys, from the top down and with the rejected ones; and the edits that found no pick."""
        entries, idle = _Entries(self._first.picks, self._first.grid), []
        for index, edit in enumerate(edits):
            if isinstance(edit, AddPick | ChangePick) and edit.curve and not self._reaches_image(Sinusoid(*edit.curve)):
                idle.append(index)
            elif isinstance(edit, AddPick):
                entries.add(edit)
            elif isinstance(edit, ChangePick) and not entries.change(edit):
                idle.append(index)
            elif isinstance(edit, Relabel) and edit.was == "fracture" != edit.label:
                entries.clear(edit, self._first.grid)
        return {entry.key: self._pick(entry) for entry in entries.downward}, idle

    def _reaches_image(self, curve: Sinusoid) -> bool:
        grid, rows = self._first.grid, self._first.layout[-1].interior_stop
        return abs(grid.row_at(curve.depth) - (rows - 1) / 2) < rows / 2 + curve.amplitude / grid.step

    def _pick(self, entry: Entry) -> Pick:
        pick = entry.found
        if not pick or (pick.plane.sinusoid, pick.type, pick.arcs) != (entry.curve, entry.type, entry.arcs):
            key = entry.key if pick else None, entry.curve, entry.type, entry.arcs
            pick = self._measured[key] = self._measured.get(key) or self._measure(entry)
        status = REJECTED if entry.is_rejected else entry.status
        if pick.type == BED and (pick.class_name, pick.comment, pick.status) == (
            entry.class_name,
            entry.comment,
            status,
        ):
            return pick  # most are such, and only a fracture is altered by the second pass
        return replace(pick, class_name=entry.class_name, comment=entry.comment, status=status)

    def _measure(self, entry: Entry) -> Pick:
        (pick,) = make_picks([(self._locate(entry), entry.type)], self._first.hole)
        apertures, profile, found = self._first.apertures, pick.plane.profile, entry.found
        pick.arcs = entry.arcs
        if entry.type == OPEN_FRACTURE and found and found.aperture_is_given:
            pick.aperture_mm, pick.aperture_is_given = found.aperture_mm, True
        elif entry.type == OPEN_FRACTURE and apertures:
            own = apertures.of(profile.excess, profile.rock, profile.width) if profile else apertures.usual_mm
            pick.aperture_mm = np.nan if own is None else float(own)
        return pick

    def _locate(self, entry: Entry) -> Plane:
        grid, intermediates, curve = self._first.grid, self._first.intermediates, entry.curve
        ends = grid.row_at(curve.depth + np.array([-1, 1]) * (curve.amplitude + _ROUND_A_TRACE))
        start, stop = (np.clip(ends // grid.tile + [0, 1], 0, None).astype(int) * grid.tile).tolist()
        image = intermediates.conditioned(slice(start, stop)).image
        given = GivenPlane(curve, entry.type, np.nan, np.nan, arcs=entry.arcs)
        return locate(given, [entry.found.plane] if entry.found else [], image, grid.from_row(start))
