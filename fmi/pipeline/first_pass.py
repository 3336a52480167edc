"""The first pass over an image: condition it, find its branches and planes, and make the picks of the whole well."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from typing import Any

import numpy as np

from fmi.core.geometry import Grid
from fmi.core.hole import Hole
from fmi.core.image import Block, ImageLog, blocks
from fmi.damage.artefacts import Artefact
from fmi.damage.breakouts import well_axes
from fmi.damage.stress_cracks import without_stress_cracks
from fmi.io.learned import read_learned
from fmi.io.picks import read_given
from fmi.learning.classifier import UserClassifier
from fmi.learning.forest import Forest
from fmi.parallel.workers import Mapper
from fmi.pipeline.cache import Cache
from fmi.pipeline.intermediates import IntermediateStore
from fmi.pipeline.tasks import BlockSettings, LabelTask, PlaneTask, block_planes
from fmi.planes.bedding import Bedding, beds_along_hole, find_bedding
from fmi.planes.dips import Apertures, add_apertures, make_picks
from fmi.planes.given import GivenPlane, left_out
from fmi.planes.picks import BED, OPEN_FRACTURE, Pick, classify, name_beds, picks_between
from fmi.planes.plane import Plane
from fmi.planes.stitching import each_once
from fmi.pores.explain import Lines
from fmi.pores.voids import VugRule
from fmi.preprocessing.normalise import Scale
from fmi.settings import Settings
from fmi.traces.branches import is_significant
from fmi.traces.points import POINT
from petro.core.notes import Notes, Progress

_HALO = 0.5  # metres beyond a whole sinusoid, for the filters and local statistics
_STEEPEST_WHOLE = 84.0  # degrees; a steeper plane is joined from what several blocks saw
_LEAST_HALO = 1.5  # metres, for what is judged from the rock above and below


@dataclass(frozen=True)
class BlockRunner:
    """Does some work on every block of a well, or takes its result from what is stored."""

    run: Mapper
    cache: Cache
    progress: Progress
    stage: str

    def __call__(
        self,
        work: partial,
        task: Callable[[Block], Any],
        layout: list[Block],
        intermediates: IntermediateStore | None = None,
    ) -> Iterator[Any]:
        """`work` is given each task, and its block's `intermediates` if there are any."""

        def counted(result: Any, done: int) -> Any:
            self.progress(self.stage, done, len(layout))
            return result

        self.progress(self.stage, 0, len(layout))
        return map(counted, self.cache.map(self.run, work, map(task, layout), intermediates), count(1))


@dataclass(frozen=True)
class FirstPass:
    """All that is needed to label any block, or to label it again."""

    grid: Grid
    hole: Hole
    scale: Scale
    settings: Settings
    layout: list[Block]
    intermediates: IntermediateStore
    picks: list[Pick]
    rejected: list[Plane]
    bedding: Bedding
    apertures: Apertures | None
    breakout_axes: np.ndarray  # by tile
    picked_damage: list[Artefact]  # the breakouts and induced fractures of a dips table
    forests: list[Forest]  # from `fmi learn`

    def lines(self, block: Block) -> Lines:
        """Those of a block of the layout, or of a `Block.part`."""
        top, bottom = (self.grid.top + self.grid.step * row for row in (block.start - 1, block.stop))
        branches = self.intermediates.branches(self.intermediates.block_at(block.interior_start))
        return Lines(
            [pick for pick in picks_between(self.picks, top, bottom) if pick.type != BED or pick.plane.feature.is_dark],
            [
                one
                for one in self.rejected
                if top - one.sinusoid.amplitude <= one.sinusoid.depth <= bottom + one.sinusoid.amplitude
            ],
            branches.compress((branches["depth"] >= top) & (branches["depth"] <= bottom)),
            self.bedding.between(top, bottom),
        )

    def significant_branches(self, rows: slice) -> np.ndarray:
        """The points in some rows, each from the block whose interior holds it."""
        found = [np.empty(0, POINT)]
        for block in self.layout:
            start, stop = max(rows.start, block.interior_start), min(rows.stop, block.interior_stop)
            if start < stop:
                points = self.intermediates.branches(block)
                row = np.rint(self.grid.row_at(points["depth"]))
                is_sure = is_significant(points, self.grid, self.settings.traces.significance)
                found.append(points[is_sure & (row >= start) & (row < stop)])
        return np.concatenate(found)

    def label_task(self, block: Block, rules: list[VugRule]) -> LabelTask:
        grid, hole, settings = self.grid.from_row(block.start), self.hole, BlockSettings.of(self.settings)
        depth = grid.top + grid.step * np.arange(block.stop - block.start)
        washout = hole.diameter_at(depth) - hole.bit_size > self.settings.borehole.washout_mm / 1000
        lines, classifier = self.lines(block), UserClassifier(self.forests) if self.forests else None
        axes = self.breakout_axes[block.start // grid.tile : -(-block.stop // grid.tile)]
        return LabelTask(
            block, grid, self.scale, settings, lines, rules, self.apertures, washout, axes, classifier=classifier
        )


def _halo(grid: Grid) -> float:
    whole = grid.radius * math.tan(math.radians(_STEEPEST_WHOLE))
    return max(whole + grid.sized(_HALO), grid.sized(_LEAST_HALO))


def lay_out(image: ImageLog, grid: Grid, settings: Settings) -> list[Block]:
    return list(blocks(image.rows, grid, settings.image.block_m, _halo(grid)))


def plane_task(image: ImageLog, hole: Hole, scale: Scale, settings: Settings, block: Block) -> PlaneTask:
    """That of a block for which no dips table gives planes."""
    grid = image.grid(hole.radius)
    (top, bottom), expected = _interior_span(block, image), beds_along_hole(hole, image.top, image.bottom, grid.radius)
    along_beds = bool(np.isfinite(expected[(expected[:, 0] >= top - 1) & (expected[:, 0] < bottom + 1), 1]).any())
    pixels, middle = image.read(np.arange(block.start, block.stop)), (image.top + image.bottom) / 2
    return PlaneTask(
        block, grid.from_row(block.start), scale, BlockSettings.of(settings), pixels, [], along_beds, middle
    )


def first_pass(
    image: ImageLog, hole: Hole, scale: Scale, settings: Settings, notes: Notes, run: BlockRunner
) -> FirstPass:
    grid = image.grid(hole.radius)
    layout = lay_out(image, grid, settings)
    given, damage = read_given(settings, image, hole, notes) if settings.picks.table_file else ([], [])
    forests = read_learned(path, image.kind, notes) if (path := settings.picks.learned_file) else []

    def task(block: Block) -> PlaneTask:
        top, bottom = _interior_span(block, image)
        own = [one for one in given if top <= one.sinusoid.depth < bottom]
        return replace(plane_task(image, hole, scale, settings, block), given=own)

    intermediates = IntermediateStore(layout, grid.columns, task)
    results = zip(run(partial(block_planes), task, layout), layout, strict=True)
    found = ((intermediates.add(result, block), *_interior_span(block, image)) for result, block in results)
    planes, expected = each_once(found, _halo(grid), grid), beds_along_hole(hole, image.top, image.bottom, grid.radius)
    axes = well_axes(intermediates.firm_axes, grid)
    if settings.artefacts.detect:
        planes = without_stress_cracks(planes, intermediates.firm_axes != 0, axes, grid)
    bedding = replace(find_bedding(planes, grid.radius), expected=expected)
    typed = classify(planes, bedding, settings.planes.bedding_tolerance)
    if settings.picks.table_file:
        picks, rejected = _given_picks(given, intermediates.located, hole), left_out(typed, given)
    else:
        picks, rejected = make_picks(typed, hole), []
        name_beds(picks, bedding)
        for pick in picks if scale.is_resistive_open else ():
            pick.class_name = "undetermined" if pick.type == OPEN_FRACTURE else pick.class_name
    apertures = add_apertures(picks, scale, hole, settings, notes)
    return FirstPass(
        grid, hole, scale, settings, layout, intermediates, picks, rejected, bedding, apertures, axes, damage, forests
    )


def _given_picks(given: list[GivenPlane], located: list[Plane], hole: Hole) -> list[Pick]:
    picks = make_picks([(plane, one.type) for plane, one in zip(located, given, strict=True)], hole)
    for pick, one in zip(picks, given, strict=True):
        pick.aperture_mm, pick.aperture_is_given = one.aperture_mm, one.aperture_mm > 0
        pick.class_name, pick.status, pick.comment = one.class_name, one.status, one.comment
        pick.arcs = one.arcs
    return picks


def _interior_span(block: Block, image: ImageLog) -> tuple[float, float]:
    """The first and last blocks also own the planes that reach into the image from beyond its ends."""
    top = image.top + block.interior_start * image.step if block.interior_start else -math.inf
    return top, image.top + block.interior_stop * image.step if block.interior_stop < image.rows else math.inf
