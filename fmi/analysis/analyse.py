"""One image from pixels to curves: a sample for the histogram, a pass for planes, and a pass for labels."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fmi.analysis.tables import TABLES
from fmi.analysis.warnings import add_warnings, warn_of_doubt
from fmi.calibration.depths import with_depth_ties
from fmi.calibration.scaling import Scaling, scale_to_logs
from fmi.calibration.tie import TRIAL_FACTORS
from fmi.calibration.tying import Tie, tie_target, tie_vugs
from fmi.calibration.well_logs import WellLogs
from fmi.core.hole import Hole
from fmi.core.image import ImageLog
from fmi.core.store import RowStore
from fmi.curves.bands import add_bands
from fmi.curves.pixel_porosity import SIGNAL_BINS
from fmi.curves.tensor import add_tensor_curves
from fmi.curves.windowed import ROW_SUMS, Sums, Windows, image_curves
from fmi.damage.artefacts import Artefact, join_artefacts, with_lone_lines_as_marks
from fmi.editing.edited_pass import report_edits, with_edits
from fmi.editing.sign_offs import drifted
from fmi.interpretation.whole_well import Zones, interpret, tell_of_stress
from fmi.io.edit_frames import read_onto
from fmi.io.hole import describe_hole
from fmi.io.origin import check_origin, with_origin
from fmi.parallel.workers import Pool, open_pool
from fmi.pipeline.cache import Cache
from fmi.pipeline.findings import Findings
from fmi.pipeline.first_pass import BlockRunner, FirstPass, first_pass, lay_out
from fmi.pipeline.tasks import block_labels, block_trials
from fmi.planes.dips import number_sets
from fmi.planes.picks import OPEN_FRACTURE
from fmi.pores.histogram import fit_scale, sample_pixels, vug_rules
from fmi.pores.labelling import CONTRAST_BINS
from fmi.pores.voids import VugRule
from fmi.preprocessing.normalise import Scale
from fmi.settings import Settings
from petro.config import zone_settings
from petro.core.curve_names import CURVES
from petro.core.errors import InputError, nearest_hint
from petro.core.flags import TIED_DESCRIPTION, Flag
from petro.core.logs import Curve, LogTable, Parameter
from petro.core.notes import Notes, Progress, no_progress
from petro.core.units import interval_text
from petro.io.tables.tops import read_tops

if TYPE_CHECKING:
    import pandas as pd

_ARTEFACT_BREAK = 0.03  # metres between two pieces that are listed as one


class Analysis(Findings):
    """Everything found in one image, as `analyse` returns it. Depths are in metres and angles in degrees.

    Only the attributes below are public. `to_pandas` gives the first five, and the pads, as tables.

    Attributes
    ----------
    picks : list of Pick
        Beds and fractures, from the top down.
    sets : list
        Fracture sets, each with its `pool` (indices into `picks`), mean true `dip` and `azimuth`, `scatter`, and
        `spacing` in metres.
    vugs : ndarray
        A structured array with the columns of `vugs.csv`.
    traces : ndarray
        The same for `traces.csv`: every open trace, planar or not.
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

    def __repr__(self) -> str:
        counts = ", ".join(
            f"{len(getattr(self, name))} {name}" for name in ("picks", "sets", "vugs", "traces", "artefacts")
        )
        return f"<Analysis of {self.image.name!r}, {interval_text(self.image.top, self.image.bottom, 'm')}: {counts}>"

    def to_pandas(self, table: str = "dips") -> "pd.DataFrame":
        """A table of features as a data frame, with the columns and the rounding of its CSV file.

        Parameters
        ----------
        table : {"dips", "vugs", "traces", "artefacts", "sets", "pads", "stress", "structure"}
            The name of the file, without `.csv`; also "hole_path" and "signed_off".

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
        From `petro.read_logs`. They give the hole's size and the well's name, and what `image.calibrate` and
        `vugs.tie` fit to.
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
    settings = settings or Settings()
    well = WellLogs(logs, settings) if logs else None
    with open_pool(jobs) as pool:
        return analyse_well(image, settings, well, notes or image.notes, pool, Cache(), progress)


def analyse_well(
    image: ImageLog,
    settings: Settings,
    well: WellLogs | None,
    notes: Notes,
    pool: Pool,
    cache: Cache,
    progress: Progress,
) -> Analysis:
    """`analyse`, for a caller that goes on to use the logs' evaluation."""
    logs = well.logs if well else None
    if settings.vugs.tie:
        tie_target(well, settings)  # so that a wrong name shows before the long work
    hole, (scale, settings, fit), sample = describe_image(image, settings, logs, notes, well)
    well = well and well.with_settings(settings)
    grid, rules, tie = image.grid(hole.radius), vug_rules(image, scale, settings, notes), None
    windows = Windows.over(grid, image.rows, settings.image_curves.window_m, settings.image_curves.step_m)
    edits = read_onto(settings.picks.edits_file, image, settings, notes) if settings.picks.edits_file else None
    zones = zones_of(image, logs, settings, Notes() if logs else notes)  # with logs, their run tells of the tops
    with pool.working(len(lay_out(image, grid, settings)), progress) as run:
        runner = partial(BlockRunner, run, cache, progress)
        first = first_pass(image, hole, scale, settings, notes, runner("Finding planes"))
        if well and settings.vugs.tie:
            tie = _tied(first, rules, windows, well, image, notes, runner("Tying vugs"))
            first, settings = replace(first, settings=tie.settings), tie.settings
            rules = vug_rules(image, scale, settings, notes)
        first = with_edits(first, edits.edits) if edits else first
        second = _second_pass(first, rules, runner("Labelling"))

    curves = make_curves(first, second.sums, second.vugs, windows)
    curves.depth_unit, curves.well = image.depth_unit, image.well or (logs.well if logs else "")
    add_warnings(notes, image, first, sample, second.traces, second.artefacts, second.contrast_counts)
    warn_of_doubt(notes, curves, settings.image_curves.step_m)
    sets = number_sets(first.picks, hole, settings.fractures.set_radius)
    add_tensor_curves(
        curves, first.picks, second.traces, windows, max_aperture_mm=settings.permeability.max_aperture_mm
    )
    analysis = Analysis(
        image, grid, hole, scale, settings, rules, first.picks, sets, windows=windows, curves=curves, first_pass=first,
        interpretation=interpret(image, hole, first.picks, second.artefacts, zones),
        scale_fit=fit, tie=tie.report if tie else None, **second._asdict(),
    )  # fmt: skip
    tell_of_stress(analysis.interpretation, analysis.shift, notes)
    if edits and edits.edits:
        curves.parameters["EDITS"] = Parameter(str(len(edits.edits)))
        analysis.drifted = drifted(analysis, edits.edits)
        report_edits(analysis, edits, notes)
    return analysis


def describe_image(
    image: ImageLog, settings: Settings, logs: LogTable | None, notes: Notes, well: WellLogs | None = None
) -> tuple[Hole, Scaling, np.ndarray]:
    """What must be known of a whole image before any block: its hole, its scale, and a sample of its rows.

    The `logs` may give the hole's size. Only with the `well` is the image scaled to them anew.
    """
    sample, settings = sample_pixels(image), settings.changed(image=check_origin(image, settings.image, notes))
    hole, settings = describe_hole(image, logs, settings, notes)
    scale = fit_scale(image, sample, settings, notes)
    settings = with_depth_ties(image, scale, well, settings, notes)
    scale, settings, fit = scale_to_logs(image, scale, sample, well and well.with_settings(settings), settings, notes)
    return hole, Scaling(scale, settings.changed(image=with_origin(image, settings.image)), fit), sample


class Conditions(NamedTuple):
    """What a stretch takes from the whole image."""

    hole: Hole
    scale: Scale
    settings: Settings
    rules: list[VugRule]


def analyse_stretch(image: ImageLog, conditions: Conditions) -> Analysis:
    """The picks, labels and curves of some rows of a longer image."""
    (hole, scale, settings, rules), run = conditions, BlockRunner(map, Cache(), no_progress, "")
    first = first_pass(image, hole, scale, settings, image.notes, run)
    second, options = _second_pass(first, rules, run), settings.image_curves
    windows = Windows.over(first.grid, image.rows, options.window_m, options.step_m)
    return Analysis(
        image, first.grid, hole, scale, settings, rules, first.picks, [], windows=windows, first_pass=first,
        curves=make_curves(first, second.sums, second.vugs, windows), **second._asdict(),
    )  # fmt: skip


def zones_of(image: ImageLog, logs: LogTable | None, settings: Settings, notes: Notes) -> Zones:
    unit, tops = logs.depth_unit if logs else image.depth_unit, settings.net.tops_file
    zones = read_tops(tops, settings.input, notes, unit, logs) if tops else zone_settings(settings, unit)
    return [(zone[0], zone[1], zone[2]) for zone in zones]


def make_curves(first: FirstPass, sums: Sums, vugs: np.ndarray, windows: Windows) -> LogTable:
    """All the curves that the image gives with no logs, from the `ROW_SUMS` and the vugs of the whole of it."""
    settings = first.settings
    curves = image_curves(
        sums,
        first.picks,
        windows,
        has_apertures=first.apertures is not None,
        low_coverage=settings.image_curves.low_coverage,
    )
    add_bands(curves, sums, vugs, windows, settings, first.scale.kind)
    if not first.scale.is_calibrated:
        curves["FLAG"][:] |= Flag.INDICATIVE.where(np.isfinite(curves["PHI_VUG"]))
    if settings.vugs.tie:
        curves.curves["PHI_VUG"] = Curve(curves["PHI_VUG"], "v/v", f"{TIED_DESCRIPTION} {settings.vugs.tie}")
    curves.curves["FLAG"] = curves.curves.pop("FLAG")  # it stays the last curve
    _add_hole_path(curves, first.hole, from_surface=bool(settings.orientation.survey_file))
    return curves


def _tied(
    first: FirstPass,
    rules: list[VugRule],
    windows: Windows,
    well: WellLogs,
    image: ImageLog,
    notes: Notes,
    run: BlockRunner,
) -> Tie:
    """Label every block at each trial cut-off, and choose among them."""
    work, task = partial(block_trials, factors=TRIAL_FACTORS), partial(first.label_task, rules=rules)
    results = run(work, task, first.layout, first.intermediates)
    sums, counts = map(np.concatenate, zip(*results, strict=True))
    curves = image_curves(sums, first.picks, windows, has_apertures=first.apertures is not None)
    curves.depth_unit = image.depth_unit
    porosity = np.transpose([windows.ratio(count, sums["rock"]) for count in counts.T])
    return tie_vugs(curves, porosity, well, first.settings, notes)


def _add_hole_path(curves: LogTable, hole: Hole, *, from_surface: bool) -> None:
    if hole.survey.deviation.any():
        curves.curves["DEVI"] = Curve(hole.survey.at(curves.depth)[0], *CURVES["DEVI"])
        if from_surface:
            curves.curves["TVD"] = Curve(hole.survey.vertical_depth(curves.depth), *CURVES["TVD"])


class _SecondPass(NamedTuple):
    labels: RowStore
    sums: RowStore
    vugs: np.ndarray
    traces: np.ndarray
    trace_marks: np.ndarray
    artefacts: list[Artefact]
    contrast_counts: np.ndarray
    signal_counts: RowStore
    marks_found: dict[int, bool]


def _second_pass(first: FirstPass, rules: list[VugRule], run: BlockRunner) -> _SecondPass:
    """Label every block, and join what they hold."""
    grid, settings = first.grid, first.settings
    layout = first.layout
    results = run(partial(block_labels), partial(first.label_task, rules=rules), layout, first.intermediates)
    labels, sums = RowStore((grid.columns,), np.uint8), RowStore((), ROW_SUMS)
    window = grid.rows_in(settings.image_curves.window_m)
    count_type = np.min_scalar_type(window * grid.columns)
    signal_counts = np.zeros((-(-layout[-1].interior_stop // window), len(SIGNAL_BINS) - 1), count_type)
    contrast_counts = np.zeros(len(CONTRAST_BINS) - 1, np.int64)
    vugs, traces, marks, pieces, swollen = [], [], [], [], dict[float, float]()
    marks_found = dict[int, bool]()
    for block, (labelled, row_sums, counts) in zip(layout, results, strict=True):
        labels.append(labelled.labels)
        sums.append(row_sums)
        vugs.append(labelled.vugs)
        traces.append(labelled.traces)
        marks.append(labelled.trace_marks)
        swollen |= labelled.swollen
        marks_found |= labelled.marks_found
        pieces += labelled.artefacts
        contrast_counts += labelled.contrast_counts
        signal_counts[block.interior_start // window :][: len(counts)] += counts.astype(count_type)
    histograms = RowStore(signal_counts.shape[1:], count_type)
    histograms.append(signal_counts)
    for pick in first.picks:
        if pick.type == OPEN_FRACTURE:
            pick.aperture_mm = swollen.get(pick.depth, pick.aperture_mm)
    all_vugs, all_traces = np.concatenate(vugs), np.concatenate(traces)
    order = _downward(all_traces, "top")
    joined = with_lone_lines_as_marks(join_artefacts(pieces, _ARTEFACT_BREAK))
    artefacts = sorted([*joined, *first.picked_damage], key=lambda one: round(one.top, 6))
    return _SecondPass(
        labels, sums, all_vugs[_downward(all_vugs, "depth")], all_traces[order],
        np.concatenate(marks)[order], artefacts, contrast_counts, histograms, marks_found,
    )  # fmt: skip


def _downward(table: np.ndarray, depth: str) -> np.ndarray:
    return np.lexsort((table["azimuth"], table[depth].round(6)))
