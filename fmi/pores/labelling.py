"""Labelling every pixel of one block as matrix, vug, open fracture or artefact, and summing them by row."""

from dataclasses import dataclass, field, replace

import cv2
import numpy as np

from fmi.core.filters import count_by_row, grow, tiles
from fmi.core.geometry import Grid
from fmi.damage.artefacts import Artefact, list_runs
from fmi.damage.masks import Evidence, find_damage
from fmi.damage.stress_cracks import are_stress_cracks
from fmi.planes.dips import Apertures
from fmi.pores.background import find_background
from fmi.pores.corrections import Marks, correct
from fmi.pores.explain import Lines, explain_lines
from fmi.pores.label import Label
from fmi.pores.openings import Openings, measure_openings, open_share
from fmi.pores.scene import Scene
from fmi.pores.trace_pixels import draw_drilled, draw_fractures
from fmi.pores.voids import VoidFinder, VugRule
from fmi.pores.vugs import Found, list_vugs
from fmi.preprocessing.condition import Conditioned
from fmi.preprocessing.normalise import Scale
from fmi.segmentation.classes import SURE, THRESHOLDS, Probabilities
from fmi.settings import Artefacts, Traces

CONTRAST_BINS = np.linspace(-10, 40, 201)  # matrix standard deviations
# Factors by which the cut-off may be wrong, set on synthetic wells. Uncalibrated, a vug's half height is a guess.
_UNCERTAINTY, _UNCALIBRATED_UNCERTAINTY = 1.15, 1.5


@dataclass(frozen=True)
class Criteria:
    """What labelling goes by. The first of `rules` holds wherever no later one does."""

    scale: Scale
    rules: list[VugRule]
    artefacts: Artefacts
    traces: Traces
    bedding_tolerance: float
    apertures: Apertures | None


@dataclass
class Labelled:
    """What the interior of one block holds."""

    labels: np.ndarray  # of its halo too
    vugs: np.ndarray
    traces: np.ndarray
    trace_marks: np.ndarray
    swollen: dict[float, float]  # by the depth of a pick that has swellings, its mean aperture in mm
    artefacts: list[Artefact]
    contrast_counts: np.ndarray  # histogram, in `CONTRAST_BINS`
    by_row: dict[str, np.ndarray]  # some of `ROW_SUMS`
    marks_found: dict[int, bool] = field(default_factory=dict)  # as in `Corrected`


class Labeller:
    """One block with its lines explained and its damage found, so that only vugs are left to find.

    `washout` marks the rows in bad hole, and `axes` has the well's breakout azimuth for each tile.
    """

    def __init__(
        self,
        image: Conditioned,
        probabilities: Probabilities,
        grid: Grid,
        lines: Lines,
        criteria: Criteria,
        washout: np.ndarray,
        axes: np.ndarray,
    ) -> None:
        self.image, self.lines, self.criteria, self.washout = image, lines, criteria, washout
        crosses = ~lines.bedding.runs_along_hole(grid.top + grid.step * np.arange(len(washout)))
        is_acoustic = criteria.scale.kind == "amplitude"
        # What is not found to be a breakout is then a hollow like any other, and no lifted pad.
        if not criteria.artefacts.detect or is_acoustic:
            probabilities = probabilities._replace(vug=cv2.add(probabilities.vug, probabilities.breakout))
        pores = grow(cv2.add(probabilities.vug, probabilities.line) > THRESHOLDS.vug.possible, grid, 0)
        bedding = lines.bedding.by_row(grid, len(pores))
        background = find_background(image, pores, bedding, grid, is_logarithmic=criteria.scale.is_logarithmic)
        self.scene = Scene(image.values, image.measured, probabilities, grid, criteria.scale, lines.bedding, background)
        if is_acoustic:
            self.scene = _with_lost_echoes(self.scene, criteria.rules[0].settings.sigmas)
        found = explain_lines(lines, self.scene, criteria.traces, criteria.bedding_tolerance)
        induced, tool_marks = draw_drilled(self.scene, found)
        evidence = Evidence(self.scene.probabilities, image.measured, grid, axes, crosses, criteria.scale.kind)
        self.damage = find_damage(evidence, induced, tool_marks, criteria.artefacts)
        self.rock = image.measured & ~self.damage.mask & ~washout[:, None]
        is_broken = np.any(tiles(self.damage.breakouts, grid.tile), axis=(1, 2))
        natural = found.loose.compress(~are_stress_cracks(found.loose, is_broken, axes, grid))
        self.fractures = draw_fractures(
            self.scene, replace(found, loose=natural), self.rock, spreads=criteria.traces.detect
        )
        self._finder = VoidFinder(self.scene, criteria.rules)
        # A vug keeps the part of a trace that runs through it.
        is_free = ~self.fractures.lines | (probabilities.vug > SURE // 2)
        self._may_be_vug = self.rock & is_free

    def vugs(self, cutoff_factor: float | None = None) -> Found:
        """By the rules, or with this factor in place of theirs."""
        least_area = np.array([rule.settings.min_area_cm2 for rule in self._finder.rules])[self._finder.rule_at]
        spots = self._finder.find(factor=cutoff_factor) & self._may_be_vug
        return list_vugs(spots, self.scene, self.fractures.mask, least_area)

    def uncertainty(self, vugs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What is vug even by a stricter cut-off; and what may be by a looser one."""
        times = _UNCERTAINTY if self.scene.scale.is_calibrated else _UNCALIBRATED_UNCERTAINTY
        return vugs & self._finder.find(times=times), vugs | (self._finder.find(times=1 / times) & self._may_be_vug)

    def labels(self, vugs: Found) -> np.ndarray:
        labels = np.zeros(self.rock.shape, np.uint8)
        labels[self.fractures.mask] = Label.FRACTURE
        labels[vugs.mask] = Label.VUG
        labels[~self.rock] = Label.ARTEFACT
        labels[~self.image.measured & ~self.image.stuck[:, None]] = Label.NOT_MEASURED
        return labels


def _with_lost_echoes(scene: Scene, sigmas: float) -> Scene:
    """The network takes a dark speck for pyrite, but an echo is lost only in a hollow. So the cut-off decides."""
    specks = (scene.contrast > sigmas) & (scene.probabilities.line < THRESHOLDS.line.possible)
    return replace(
        scene,
        probabilities=scene.probabilities._replace(
            vug=np.maximum(scene.probabilities.vug, specks * np.uint8(THRESHOLDS.vug.clear))
        ),
    )


def label_pixels(labeller: Labeller, interior: slice, marks: Marks | None = None) -> Labelled:
    """Label a block, with the user's own `marks`, and list what its interior holds."""
    scene, fractures, damage, vugs = labeller.scene, labeller.fractures, labeller.damage, labeller.vugs()
    labels, (low, high) = labeller.labels(vugs), labeller.uncertainty(vugs.mask)
    own = correct(marks, scene, interior, labels, fractures, vugs, damage) if marks else None
    if own:
        labels, fractures, vugs, damage = own.labels, own.fractures, own.vugs, own.damage
        low, high = (np.where(own.certain, labels == Label.VUG, mask) for mask in (low, high))
    openings = measure_openings(scene, fractures, labeller.lines.open_picks, labeller.criteria.apertures)
    by_row = openings.by_row | {
        "measured": count_by_row(scene.measured & ~damage.poor_contact),
        "lifted": count_by_row(scene.measured & damage.poor_contact),
        "touching": count_by_row(vugs.touching),
        "vug_low": count_by_row(low),
        "vug_high": count_by_row(high),
        "open": open_share(scene, labels == Label.FRACTURE),
        "doubt": _doubt(scene.probabilities, labeller.rock & ~own.certain if own else labeller.rock),
    }

    interior_grid, some = scene.grid.from_row(interior.start), np.s_[interior.start : interior.stop : 2, ::3]
    artefacts = damage.listed(interior, interior_grid) + list_runs(
        labeller.image.stuck[interior], interior_grid, "sticking"
    )
    artefacts += list_runs(labeller.washout[interior], interior_grid, "washout")
    plain = scene.contrast[some][labeller.rock[some] & ~fractures.lines[some]]
    counts = np.histogram(plain, len(CONTRAST_BINS) - 1, tuple(CONTRAST_BINS[[0, -1]]))[0]
    labelled = _of_interior(interior, scene.grid, labels, vugs, openings, artefacts, counts, by_row)
    if own:
        labelled.artefacts += own.artefacts(interior, interior_grid)
        labelled.by_row["washout"], labelled.marks_found = own.bad_rows[interior], own.found
    return labelled


def _doubt(probabilities: Probabilities, judged: np.ndarray) -> np.ndarray:
    """By row, how many of the `judged` pixels the network expects to be wrong about, as pore or as rock."""
    pore = cv2.add(probabilities.vug, probabilities.line)
    return count_by_row(np.minimum(pore, SURE - pore) * judged) / SURE


def _of_interior(
    interior: slice,
    grid: Grid,
    labels: np.ndarray,
    vugs: Found,
    openings: Openings,
    artefacts: list[Artefact],
    counts: np.ndarray,
    by_row: dict[str, np.ndarray],
) -> Labelled:
    """A vug or a trace belongs to the block whose interior holds its middle."""

    def in_interior(depth: np.ndarray) -> np.ndarray:
        row = np.floor(grid.row_at(depth) + 0.501)
        return (row >= interior.start) & (row < interior.stop)

    own = in_interior((openings.table["top"] + openings.table["bottom"]) / 2)
    swollen = own & np.isfinite(openings.swollen_pick)
    apertures = dict(
        zip(openings.swollen_pick[swollen].tolist(), openings.table["aperture_mm"][swollen].tolist(), strict=True)
    )
    by_row = {name: sums[interior] for name, sums in by_row.items()}
    own_vugs = vugs.table[in_interior(vugs.table["depth"])]
    return Labelled(labels, own_vugs, openings.table[own], openings.marks[own], apertures, artefacts, counts, by_row)
