"""An analysis that follows the edits. Rows are labelled again only once they are both out of date and on screen."""

import math
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, cast

import numpy as np

from fmi.analysis.analyse import Analysis, make_curves
from fmi.analysis.with_logs import add_log_based_curves, on_image_depth
from fmi.calibration.well_logs import WellLogs
from fmi.core.image import Block
from fmi.core.store import RowStore
from fmi.curves.windowed import Windows
from fmi.editing.edited_pass import EditedPass, idle_edits, taken_back, with_edits
from fmi.editing.edited_picks import REJECTED
from fmi.editing.sign_offs import contents
from fmi.io.edits import BadInterval, Edit, Paint, Relabel, SignOff, Tune, span_of
from fmi.learning.forest import Forest
from fmi.pipeline.first_pass import lay_out
from fmi.pipeline.tasks import block_labels
from fmi.planes.picks import Pick
from fmi.plot.composite import composite_tracks
from fmi.pores.labelling import Labelled
from fmi.viewer.page_data import placed
from petro.commands.run import WellData
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.core.resample import nearest_index
from petro.plot.tracks import Series, Track
from petro.stages.evaluation import evaluate

_EDIT_REACH = 0.25  # metres beyond an edit within which labels may change with it
_CURVE_REACH = 0.4  # metres beyond the screen that its curves are averaged from
_LOG_REACH = 2  # log resolutions, beyond which a log sees nothing
_PIXELS_AT_ONCE = 1_200_000  # so that a whole well on screen does not hold up the next edit
_COPY_ROWS = 8192


def _writable(labels: RowStore) -> np.ndarray:
    """A copy in a temporary file, so that memory does not grow with the well."""
    with tempfile.TemporaryFile() as file:
        for start in range(0, len(labels), _COPY_ROWS):
            file.write(labels[start : start + _COPY_ROWS].tobytes())
        file.flush()
        return np.memmap(file, np.uint8, "r+", shape=labels.shape)


def _margin_rows(analysis: Analysis) -> int:
    """From a layout of the shortest blocks, as a well of one block has no margin to go by."""
    settings = analysis.settings.changed(image=analysis.settings.image.changed(block_m=0))
    block = lay_out(analysis.image, analysis.grid, settings)[0]
    return block.stop - block.interior_stop


def _drawn_as(pick: Pick | None) -> object:
    """All of a pick that labelling depends on."""
    return pick and (pick.plane, pick.type, pick.status == REJECTED)


class LiveWell:
    """`analysis` always has the latest picks, and labels, sums and tables as of the last `refresh` of each row."""

    def __init__(self, analysis: Analysis, data: WellData | None, well: WellLogs | None) -> None:
        # The run's record has the shift that it found. Seeking it again would move the logs under each edit.
        settings = analysis.settings.changed(merge=analysis.settings.merge.changed(find_shift_m=0.0))
        labels = cast(RowStore, _writable(analysis.labels))
        self.analysis = replace(analysis, settings=settings, labels=labels, sums=np.asarray(analysis.sums))
        self.stamp = 0  # it counts the changes to the labels
        self.before_preview: np.ndarray | None = None  # the labels, while what was learned is on show
        self._data, self._well = data, well
        self._is_stale = np.zeros(-(-analysis.image.rows // analysis.grid.tile), bool)  # by tile of the grid
        self._margin = _margin_rows(analysis)
        self._as_run = {(pick.plane, pick.type): pick for pick in analysis.picks}
        self.porosity, self.tracks = self._evaluate()
        self._scales = {name: [one.limits for one in track.series] for name, track in self.tracks.items()}

    @property
    def first(self) -> EditedPass:
        return cast(EditedPass, self.analysis.first_pass)

    def idle(self) -> list[dict[str, Any]]:
        reasons = idle_edits(self.analysis)
        return [{"depth": float(np.mean(span_of(self.first.edits[at]))), "text": text} for at, text in reasons.items()]

    def as_approved(self, edit: SignOff) -> SignOff:
        """With a record of what its interval holds now."""
        self.settle(edit.top, edit.bottom)
        return edit.changed(approved=contents(self.analysis, edit.top, edit.bottom))

    def as_shown(self, pick: Pick) -> Pick:
        """With the set and the aperture of swellings that it had at the start, as those take the whole well."""
        old = self._as_run.get((pick.plane, pick.type), pick)
        return pick if old is pick else replace(pick, set=old.set, aperture_mm=old.aperture_mm)

    def take_edits(self, new: EditedPass) -> None:
        """`new` is from `edited`."""
        old, same = self.first, 0
        while same < min(len(old.edits), len(new.edits)) and old.edits[same] == new.edits[same]:
            same += 1
        for edit in (*old.edits[same:], *new.edits[same:]):
            if isinstance(edit, Relabel | Paint | BadInterval | Tune):
                self._is_stale[self._tiles(*span_of(edit), _EDIT_REACH)] = True
        for index in taken_back(old.edits) ^ taken_back(new.edits):
            for edits in (edits for edits in (old.edits, new.edits) if index < len(edits)):
                self._is_stale[self._tiles(*span_of(edits[index]), _EDIT_REACH)] = True
        for key in old.by_key.keys() | new.by_key.keys():
            pair = old.by_key.get(key), new.by_key.get(key)
            if pair[0] is not pair[1] and _drawn_as(pair[0]) != _drawn_as(pair[1]):
                for curve in (pick.plane.sinusoid for pick in pair if pick):
                    self._is_stale[self._tiles(curve.depth, curve.depth, curve.amplitude + _EDIT_REACH)] = True
        found = {key: was_there for key, was_there in self.analysis.marks_found.items() if key < same}
        self.analysis = replace(self.analysis, first_pass=new, picks=new.picks, marks_found=found)

    def take_forests(self, forests: list[Forest], *, as_preview: bool) -> None:
        if as_preview:
            self.settle(self.analysis.image.top, self.analysis.image.bottom)
        self.before_preview = _writable(self.analysis.labels) if as_preview else None
        first = replace(self.first, forests=forests, detected=replace(self.first.detected, forests=forests))
        self.analysis = replace(self.analysis, first_pass=first)
        self._is_stale[:] = True

    def settle(self, top: float, bottom: float) -> bool:
        """Label all the stale rows between two depths. It returns whether there were any."""
        stamp = self.stamp
        while self.refresh(top, bottom):
            pass
        return self.stamp != stamp

    def edited(self, edits: list[Edit]) -> EditedPass:
        return with_edits(self.first, edits)

    def refresh(self, top: float, bottom: float) -> float:
        """Label some of the stale rows between two depths, from the top. It returns the metres that are left."""
        grid, tiles = self.analysis.grid, self._tiles(top, bottom, _CURVE_REACH)
        stale = tiles.start + np.flatnonzero(self._is_stale[tiles])
        now = stale[: math.ceil(_PIXELS_AT_ONCE / grid.columns / grid.tile)]
        if now.size:
            for block in self._blocks(now):
                task = self.first.label_task(block, self.analysis.rules)
                labelled, sums, _ = block_labels(task, self.first.intermediates.rows_of(block))
                self._take(block, labelled, sums)
                self._remake_curves(block)
            self._is_stale[now] = False
            self.stamp += 1
            self.porosity, self.tracks = self._evaluate()
        return (len(stale) - len(now)) * grid.tile * grid.step

    def curves_between(self, top: float, bottom: float) -> dict[str, list[dict[str, Any]]]:
        """By track, on the scales that the page began with."""

        def part(series: Series, limits: tuple[float, float]) -> dict[str, Any]:
            first, last = np.searchsorted(series.depth, [top, bottom]).tolist()
            rows = slice(max(first - 1, 0), last + 1)
            x, base = (placed(replace(series, limits=limits), one, rows) for one in (series.values, series.fill_from))
            return {"first": rows.start, "x": x, "base": base}

        return {name: list(map(part, track.series, self._scales.get(name, ()))) for name, track in self.tracks.items()}

    def _tiles(self, top: float, bottom: float, spare: float) -> slice:
        grid = self.analysis.grid
        ends = grid.row_at(np.array([top - spare, bottom + spare])) // grid.tile + [0, 1]
        return slice(*np.clip(ends, 0, len(self._is_stale)).astype(int).tolist())

    def _blocks(self, tiles: np.ndarray) -> Iterator[Block]:
        """Blocks over these tiles. Each lies within one of the run's, whose branches it takes, and has its margins."""
        layout, size = self.first.layout, self.analysis.grid.tile
        spare = self._margin
        # Two runs of tiles that are nearer than their margins cost less as one.
        for run in np.split(tiles * size, np.flatnonzero(np.diff(tiles * size) > 2 * spare) + 1):
            for own in layout:
                part = own.part(int(run[0]), int(run[-1]) + size, spare)
                if part.interior_start < part.interior_stop:
                    yield part

    def _take(self, block: Block, labelled: Labelled, sums: np.ndarray) -> None:
        analysis, rows = self.analysis, slice(block.interior_start, block.interior_stop)

        def elsewhere(depth: np.ndarray) -> np.ndarray:
            row = np.floor(analysis.grid.row_at(depth) + 0.501)
            return (row < rows.start) | (row >= rows.stop)

        cast(np.ndarray, analysis.labels)[rows], cast(np.ndarray, analysis.sums)[rows] = labelled.labels, sums
        kept = elsewhere((analysis.traces["top"] + analysis.traces["bottom"]) / 2)
        analysis.traces = np.concatenate([analysis.traces[kept], labelled.traces])
        analysis.trace_marks = np.concatenate([analysis.trace_marks[kept], labelled.trace_marks])
        analysis.vugs = np.concatenate([analysis.vugs[elsewhere(analysis.vugs["depth"])], labelled.vugs])
        analysis.marks_found |= labelled.marks_found

    def _remake_curves(self, block: Block) -> None:
        """Those that the block's rows are averaged into. Making a long well's takes longer than labelling a block."""
        analysis, options, grid = self.analysis, self.analysis.settings.image_curves, self.analysis.grid
        reach = options.window_m + options.step_m + _LOG_REACH * analysis.settings.merge.log_resolution_m
        start = max(block.interior_start - 2 * grid.rows_in(reach), 0)
        stop = min(block.interior_stop + 2 * grid.rows_in(reach), analysis.image.rows)
        windows = Windows.over(grid.from_row(start), stop - start, options.window_m, options.step_m)
        vugs = analysis.vugs[np.abs(grid.row_at(analysis.vugs["depth"]) - (start + stop - 1) / 2) <= (stop - start) / 2]
        part = make_curves(analysis.first_pass, analysis.sums[start:stop], vugs, windows)
        top, bottom = (grid.top + grid.step * row for row in (block.interior_start, block.interior_stop))
        sound = (part.depth >= top - reach) & (part.depth <= bottom + reach)
        rows = nearest_index(analysis.curves.depth, part.depth[sound])
        for name, curve in part.curves.items():
            analysis.curves[name][rows] = curve.values[sound]

    def _evaluate(self) -> tuple[LogTable | None, dict[str, Track]]:
        """The evaluation and the tracks, by the steps of a run."""
        analysis, data = self.analysis, self._data
        add_log_based_curves(analysis, self._well, Notes())
        if not data:
            return None, composite_tracks(analysis, None, None)
        porosity = evaluate(data.logs, analysis.curves, analysis.settings, core=data.core, tops=data.tops).curves
        logs, porosity = (on_image_depth(table, analysis) for table in (data.logs, porosity))
        return porosity, composite_tracks(analysis, logs, porosity)
