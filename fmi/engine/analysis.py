"""One image from pixels to curves: a sample for the histogram, a pass for planes, and a pass for labels."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fmi.engine.tables import TABLES
from fmi.engine.tasks import LabelTask, PlaneResult, PlaneTask, block_labels, block_planes
from fmi.engine.workers import Mapper, workers
from fmi.io.hole import describe_hole
from fmi.io.picks import read_picks
from fmi.planes.bedding import Bedding
from fmi.planes.dips import add_apertures, make_picks, number_sets
from fmi.planes.picks import BED, Pick, classify, picks_between
from fmi.planes.search import Plane, find_bedding
from fmi.planes.sets import FractureSet
from fmi.pores.artefacts import Artefact, join_artefacts
from fmi.pores.curves import Windows, image_curves
from fmi.pores.histogram import fit_scale, vug_rules
from fmi.pores.labelling import CONTRAST_BINS, VugRule
from fmi.pores.pixel_porosity import SIGNAL_BINS
from fmi.settings import Settings
from fmi.wall.geometry import Grid
from fmi.wall.hole import Hole
from fmi.wall.image import Block, ImageLog, blocks
from fmi.wall.normalise import Scale
from fmi.wall.store import RowStore
from petro.core.curve_names import CURVES
from petro.core.errors import InputError, nearest_hint
from petro.core.logs import Curve, LogTable
from petro.core.notes import Notes, Progress, no_progress
from petro.core.units import interval_text

if TYPE_CHECKING:
    import pandas as pd

_PLANE_MARGIN = 0.6  # metres beyond the steepest sinusoid, for the filters and local statistics
_LABEL_MARGIN = 1.4  # metres
_BORDER = 0.01  # metres: two blocks may put one plane's centre this far apart
_COARSEST_FOR_VUGS = 0.02  # metres a pixel

_BlockRunner = Callable[[Callable[[Any], Any], Callable[[Block], Any], list[Block]], Iterator[Any]]


@dataclass(frozen=True)
class FirstPass:
    """What the search for planes leaves: all that is needed to label any block, or to label it again."""

    grid: Grid
    hole: Hole
    scale: Scale
    settings: Settings
    conditioned: RowStore
    states: RowStore
    picks: list[Pick]
    bedding: Bedding

    def label_task(self, block: Block, rules: list[VugRule]) -> LabelTask:
        grid, hole, rows = self.grid.from_row(block.start), self.hole, slice(block.start, block.stop)
        depth = grid.top + grid.step * np.arange(block.stop - block.start)
        near, shape = picks_between(self.picks, depth[0], depth[-1]), self.bedding.by_row(grid, len(depth))
        washout = hole.diameter_at(depth) - hole.bit_size > self.settings.borehole.washout_mm / 1000
        return LabelTask(
            block,
            grid,
            self.scale,
            self.settings,
            self.conditioned[rows],
            self.states[rows],
            near,
            shape,
            rules,
            washout,
        )


@dataclass
class Analysis:
    """Everything found in one image, as `analyse` returns it. Depths are in metres and angles in degrees.

    Only the attributes below are public. `to_pandas` gives the first four as tables.

    Attributes
    ----------
    picks : list of Pick
        Beds and fractures, from the top down.
    sets : list
        Fracture sets, each with its `members` (indices into `picks`), mean true `dip` and `azimuth`, `scatter`, and
        `spacing` in metres.
    vugs : ndarray
        A structured array with the columns of `vugs.csv`.
    artefacts : list
        Each with a `type`, `top`, `bottom`, `azimuth` (None if it runs all round) and `width_deg`.
    labels : array_like of uint8
        The `Label` of each pixel of the image's even grid, shallowest row first. It may lie in a temporary file:
        ``labels[a:b]`` reads some rows, and ``np.asarray(labels)`` all.
    curves : petro.LogTable
        The image curves, without what `run` adds from the logs, such as `PHIT_HR`.
    settings : Settings
        As used, with what was taken from the files filled in.
    """

    image: ImageLog
    grid: Grid
    hole: Hole
    scale: Scale
    settings: Settings  # with what was taken from the files filled in
    rules: list[VugRule]
    picks: list[Pick]
    sets: list[FractureSet]
    vugs: np.ndarray
    artefacts: list[Artefact]
    labels: RowStore
    sums: np.ndarray
    windows: Windows
    curves: LogTable
    contrast_counts: np.ndarray
    signal_counts: np.ndarray  # a histogram for each of the consecutive windows
    first_pass: FirstPass

    def __repr__(self) -> str:
        counts = ", ".join(f"{len(getattr(self, name))} {name}" for name in ("picks", "sets", "vugs", "artefacts"))
        return f"<Analysis of {self.image.name!r}, {interval_text(self.image.top, self.image.bottom, 'm')}: {counts}>"

    def to_pandas(self, table: str = "dips") -> "pd.DataFrame":
        """A table of features as a data frame, with the columns and the rounding of its CSV file.

        Parameters
        ----------
        table : {"dips", "vugs", "artefacts", "sets"}
            The name of the file, without `.csv`.

        Returns
        -------
        pandas.DataFrame
            One row a feature. Depths are in metres, even where the file has feet; ``attrs["depth_unit"]`` says so.
        """
        import pandas as pd

        if table not in TABLES:
            raise InputError(f"There is no table '{table}'. {nearest_hint(table, TABLES)}")
        frame = pd.DataFrame(TABLES[table](self, 1.0))
        frame.attrs["depth_unit"] = "m"
        return frame


def analyse(
    image: ImageLog,
    settings: Settings | None = None,
    logs: LogTable | None = None,
    notes: Notes | None = None,
    *,
    jobs: int = 1,
    progress: Progress = no_progress,
) -> Analysis:
    """Find the planes, artefacts and vugs of an image, and make its curves.

    Parameters
    ----------
    image : ImageLog
        From `read_image`, or made from arrays.
    settings : Settings, optional
        The parameters. They must give `image.diameter` unless the image's file or the logs tell it.
    logs : petro.LogTable, optional
        From `petro.read_logs`. They serve only to give the hole's size and the well's name.
    notes : petro.Notes, optional
        Receives the guesses and warnings; by default, `image.notes` does.
    jobs : int, optional
        Worker processes; results do not depend on it. Above 1, a script needs ``if __name__ == "__main__":``.
    progress : callable, optional
        Called with the name of a stage, the steps done and the steps in all.

    Returns
    -------
    Analysis
        Picks, vugs, artefacts, labels and curves.

    Raises
    ------
    petro.InputError
        If the hole's size is unknown, or the image is empty or of one value.
    """
    notes = notes or image.notes
    hole, settings = describe_hole(image, logs, settings or Settings(), notes)
    grid, scale = image.grid(hole.radius), fit_scale(image, settings, notes)
    rules = vug_rules(image, scale, settings, notes)
    with workers(min(jobs, len(_plane_blocks(image, grid, settings)))) as run:
        first = _first_pass(image, hole, scale, settings, notes, _reporting(run, "Finding planes", progress))
        has_apertures = add_apertures(first.picks, image, hole, settings, notes)
        second = _second_pass(first, rules, _reporting(run, "Labelling", progress))

    options = settings.image_curves
    windows = Windows.over(grid, image.rows, options.window_m, options.step_m)
    curves = image_curves(
        second.sums, first.picks, windows, has_apertures=has_apertures, low_coverage=options.low_coverage
    )
    curves.depth_unit, curves.well = image.depth_unit, image.well or (logs.well if logs else "")
    _add_hole_path(curves, hole, from_surface=bool(settings.orientation.survey_file))
    _warn_of_limits(image, first, notes)
    sets = number_sets(first.picks, hole, settings.fractures.set_radius)
    return Analysis(
        image, grid, hole, scale, settings, rules, first.picks, sets, windows=windows, curves=curves, first_pass=first,
        **second._asdict(),
    )  # fmt: skip


def _plane_blocks(image: ImageLog, grid: Grid, settings: Settings) -> list[Block]:
    steepest = grid.radius * math.tan(math.radians(settings.planes.max_dip))
    return list(blocks(image.rows, grid, settings.image.block_m, steepest + _PLANE_MARGIN))


def _first_pass(
    image: ImageLog, hole: Hole, scale: Scale, settings: Settings, notes: Notes, run: _BlockRunner
) -> FirstPass:
    """Condition the image and find its planes, or find again those of a dips table."""
    grid = image.grid(hole.radius)
    layout = _plane_blocks(image, grid, settings)
    given = read_picks(settings, image, hole, notes) if settings.picks.table_file else []
    conditioned, states, located = RowStore((grid.columns,)), RowStore((grid.columns,), np.uint8), list[Plane]()

    def task(block: Block) -> PlaneTask:
        top, bottom = _core_span(block, layout, grid)
        own = [one for one in given if top <= one.sinusoid.depth < bottom]
        pixels = image.read(np.arange(block.start, block.stop))
        return PlaneTask(block, grid.from_row(block.start), scale, settings, pixels, own)

    def kept(result: PlaneResult) -> list[Plane]:
        conditioned.append(result.values)
        states.append(result.states)
        located.extend(result.given)
        return result.found

    planes = _own_planes(map(kept, run(block_planes, task, layout)), layout, grid)
    bedding = find_bedding(planes, grid.radius)
    if settings.picks.table_file:
        picks = make_picks([(plane, one.type) for plane, one in zip(located, given, strict=True)], hole)
        for pick, one in zip(picks, given, strict=True):
            pick.aperture_mm = one.aperture_mm
    else:
        picks = make_picks(classify(planes, bedding, settings.planes.bedding_tolerance), hole)
    return FirstPass(grid, hole, scale, settings, conditioned, states, picks, bedding)


def _add_hole_path(curves: LogTable, hole: Hole, *, from_surface: bool) -> None:
    if hole.survey.deviation.any():
        curves.curves["DEVI"] = Curve(hole.survey.at(curves.depth)[0], *CURVES["DEVI"])
        if from_surface:
            curves.curves["TVD"] = Curve(hole.survey.vertical_depth(curves.depth), *CURVES["TVD"])


def _reporting(run: Mapper, stage: str, progress: Progress) -> _BlockRunner:
    def run_blocks(work: Callable[[Any], Any], task: Callable[[Block], Any], layout: list[Block]) -> Iterator[Any]:
        progress(stage, 0, len(layout))
        for done, result in enumerate(run(work, map(task, layout)), 1):
            progress(stage, done, len(layout))
            yield result

    return run_blocks


def _core_span(block: Block, layout: list[Block], grid: Grid) -> tuple[float, float]:
    """The first and last blocks also own the planes that reach into the image from beyond its ends."""
    top = grid.top + block.core_start * grid.step if block is not layout[0] else -math.inf
    return top, grid.top + block.core_stop * grid.step if block is not layout[-1] else math.inf


def _own_planes(found: Iterator[list[Plane]], layout: list[Block], grid: Grid) -> list[Plane]:
    """Each plane once: from the block whose core holds its centre."""
    planes: list[Plane] = []
    for block, candidates in zip(layout, found, strict=True):
        top, bottom = _core_span(block, layout, grid)
        at_border = [plane for plane in planes[-20:] if plane.sinusoid.depth > top - 2 * _BORDER]
        planes += [
            plane
            for plane in candidates
            if top - _BORDER <= plane.sinusoid.depth < bottom + _BORDER
            and not any(
                plane.look is other.look and math.dist(plane.sinusoid, other.sinusoid) < _BORDER for other in at_border
            )
        ]
    return sorted(planes, key=lambda plane: plane.sinusoid.depth)


class _SecondPass(NamedTuple):
    labels: RowStore
    sums: np.ndarray
    vugs: np.ndarray
    artefacts: list[Artefact]
    contrast_counts: np.ndarray
    signal_counts: np.ndarray


def _second_pass(first: FirstPass, rules: list[VugRule], run: _BlockRunner) -> _SecondPass:
    """Label every block, and join what they hold."""
    grid, settings = first.grid, first.settings
    layout = list(blocks(first.states.shape[0], grid, settings.image.block_m, _LABEL_MARGIN))
    results = run(block_labels, lambda block: first.label_task(block, rules), layout)
    labels = RowStore((grid.columns,), np.uint8)
    window = grid.rows_in(settings.image_curves.window_m)
    signal_counts = np.zeros((-(-layout[-1].core_stop // window), len(SIGNAL_BINS) - 1), np.int32)
    contrast_counts = np.zeros(len(CONTRAST_BINS) - 1, np.int64)
    sums, vugs, pieces = [], [], []
    for block, (labelled, row_sums, counts) in zip(layout, results, strict=True):
        labels.append(labelled.labels)
        sums.append(row_sums)
        vugs.append(labelled.vugs)
        pieces += labelled.artefacts
        contrast_counts += labelled.contrast_counts
        signal_counts[block.core_start // window :][: len(counts)] += counts
    table = np.concatenate(vugs)
    table = table[np.lexsort((table["azimuth"], table["depth"].round(6)))]
    return _SecondPass(
        labels, np.concatenate(sums), table, join_artefacts(pieces, 0.03), contrast_counts, signal_counts
    )


def _warn_of_limits(image: ImageLog, first: FirstPass, notes: Notes) -> None:
    grid, scale, settings, picks, bedding = first.grid, first.scale, first.settings, first.picks, first.bedding
    if image.kind == "dynamic":
        notes.warn(
            "The image is dynamically normalised, so porosity from it is biased. Prefer a static or calibrated one."
        )
    elif image.kind == "picture":
        notes.assume("Dark is open. A picture is not calibrated, so porosity from it is only indicative.")
    if np.isfinite(scale.ceiling):
        notes.warn("The image is clipped at the open end of its scale, so vugs in the darkest beds may be missed.")
    if grid.pixel > _COARSEST_FOR_VUGS / 2:
        verdict = (
            "too coarse for vugs: PHI_VUG means little"
            if grid.pixel > _COARSEST_FOR_VUGS
            else "coarse: small vugs are missed"
        )
        notes.warn(f"The pixels are {1000 * grid.step:.0f} by {1000 * grid.arc:.0f} mm, which is {verdict}.")
    fractures = [pick.plane.sinusoid for pick in picks if pick.type != BED]
    if not settings.picks.table_file and (unjudged := int(np.isnan(bedding.angle_to(fractures)).sum())):
        notes.assume(
            f"No bedding shows near {unjudged} of the {len(fractures)} fractures, so none of those is taken for a seam."
        )
