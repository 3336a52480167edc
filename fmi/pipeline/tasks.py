"""The work done on one block, in each of the two passes. A task holds all that a worker needs."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from fmi.core.filters import count_by_row
from fmi.core.geometry import Grid
from fmi.core.image import Block
from fmi.curves.pixel_porosity import pore_sums, signal_histograms
from fmi.curves.windowed import count_labels, count_shale, on_own_rows
from fmi.damage.breakouts import firm_axes
from fmi.damage.contact import can_lift
from fmi.damage.lines import without_drilling_marks
from fmi.interpretation.bed_density import count_boundaries
from fmi.learning.classifier import Intervals, UserClassifier, find_examples
from fmi.parallel.packing import pack
from fmi.planes.dips import Apertures
from fmi.planes.given import GivenPlane, locate
from fmi.planes.pad_check import checked_levelling
from fmi.planes.plane import Plane
from fmi.planes.search import NetworkLines, find_planes
from fmi.pores.corrections import Mark, Marks
from fmi.pores.explain import Lines
from fmi.pores.labelling import Criteria, Label, Labelled, Labeller, label_pixels
from fmi.pores.voids import VugRule
from fmi.preprocessing.condition import Conditioned, condition
from fmi.preprocessing.levelling import Levelled, notable, shifted, unshifted
from fmi.preprocessing.normalise import Scale
from fmi.preprocessing.reduction import Reduction
from fmi.segmentation.classes import THRESHOLDS, PixelClass, Probabilities
from fmi.segmentation.inference import Classified, classify_pixels
from fmi.segmentation.inputs import normalised_intensity
from fmi.settings import Artefacts, Conditioning, ImageCurves, Planes, Settings, Traces
from fmi.traces.branches import find_branches, is_significant
from fmi.traces.points import POINT


class BlockSettings(NamedTuple):
    """The only settings that a block's result depends on."""

    conditioning: Conditioning
    planes: Planes
    traces: Traces
    artefacts: Artefacts
    image_curves: ImageCurves
    matrix_exponent: float

    @classmethod
    def of(cls, settings: Settings) -> "BlockSettings":
        sections = (getattr(settings, name) for name in cls._fields[:-1])
        return cls._make([*sections, settings.cementation.matrix_exponent])


@dataclass(frozen=True)
class BlockTask:
    block: Block
    grid: Grid  # of the block
    scale: Scale
    settings: BlockSettings

    @property
    def reduction(self) -> Reduction:
        return Reduction(self.grid, self.block.stop - self.block.start)


@dataclass(frozen=True)
class PlaneTask(BlockTask):
    pixels: np.ndarray
    given: list[GivenPlane]  # those of a dips table whose centres lie in the interior
    along_beds: bool  # the hole is so nearly level that beds may run along it
    middle: float  # the depth of the middle of the whole image


@dataclass(frozen=True)
class LabelTask(BlockTask):
    lines: Lines
    rules: list[VugRule]
    apertures: Apertures | None
    washout: np.ndarray
    breakout_axes: np.ndarray  # by tile
    marks: list[Mark] = field(default_factory=list)  # the user's own labels
    classifier: UserClassifier | None = None


class PixelState(IntEnum):
    GAP = 0
    STUCK = 1
    MEASURED = 2


class ConditionedRows(NamedTuple):
    values: np.ndarray  # conditioned, with the pads on depth
    states: np.ndarray  # of `PixelState`, on the input's grid
    shift: np.ndarray  # as in `Levelled`

    @property
    def image(self) -> Conditioned:
        stuck, states = self.states[:, 0] == PixelState.STUCK, shifted(self.states, self.shift, PixelState.GAP)
        return Conditioned(self.values, (states == PixelState.MEASURED) & ~stuck[:, None], stuck)


class BlockRows(NamedTuple):
    conditioned: ConditionedRows
    probabilities: Probabilities  # with the pads on depth


@dataclass(frozen=True)
class PlaneResult:
    """Of a block and its halo. What is large stays packed until it is needed."""

    found: list[Plane]
    branches: bytes  # `POINT`s, which would hardly compress
    given: list[Plane]
    probabilities: bytes  # `Probabilities`
    pad_errors: np.ndarray  # of the interior alone
    firm_axes: np.ndarray  # likewise
    conditioned: ConditionedRows | None = field(default=None, compare=False)


def condition_block(task: PlaneTask) -> tuple[Levelled, ConditionedRows]:
    """The conditioned block, and what the second pass needs of it."""
    grid, options = task.grid, task.settings.conditioning
    raw = condition(task.scale.signal(task.pixels), grid, stripes=options.stripes, shading=options.shading)
    states = raw.measured * np.uint8(PixelState.MEASURED)
    states[raw.stuck] = PixelState.STUCK
    levelled = checked_levelling(
        raw, grid, levels=options.pad_levels and not task.along_beds, depths=options.pad_depths
    )
    return levelled, ConditionedRows(levelled.image.values, states, levelled.shift)


def block_planes(task: PlaneTask) -> PlaneResult:
    (levelled, conditioned), grid, options = condition_block(task), task.reduction.grid, task.settings.artefacts
    image, classified = task.reduction.image(levelled.image, task.scale), classify_block(levelled, task)
    fixed = Probabilities.of(classified.by_class)
    probabilities = Probabilities(*(classified.on_grid(one, grid, len(image.values)) for one in fixed))
    planes, branches = list[Plane](), np.empty(0, POINT)
    if image.measured.any():
        planes, branches = _planes_and_branches(image, classified, (fixed.line, probabilities.line), task)
    given = [locate(one, planes, image, grid) for one in task.given]
    own = slice(task.block.interior.start // task.grid.tile, -(-task.block.interior.stop // task.grid.tile))
    axes = firm_axes(probabilities, image.measured, grid, options.breakout_diameters)[own]
    handed = Probabilities(*map(task.reduction.enlarged, probabilities))
    return PlaneResult(
        planes, branches.tobytes(), given, pack(handed), notable(levelled.errors[own]), axes, conditioned
    )


def classify_block(levelled: Levelled, task: PlaneTask) -> Classified:
    """The network sees the pads on depth, and no stuck rows or dead buttons, but otherwise the image as it came."""
    intensity = shifted(normalised_intensity(task.pixels, task.scale), levelled.shift, 0)
    intensity[~levelled.image.measured] = np.nan
    return classify_pixels(intensity, task.grid, task.middle, can_lift(task.grid, task.scale.kind))


def _planes_and_branches(
    image: Conditioned, classified: Classified, line: tuple[np.ndarray, np.ndarray], task: PlaneTask
) -> tuple[list[Plane], np.ndarray]:
    """`line` is the probability of an open line, on the network's grid and on the image's."""
    grid, settings, healed = task.reduction.grid, task.settings, classified.by_class[PixelClass.HEALED]
    branches = find_branches(line[0], THRESHOLDS.line, classified, image, grid, linear=task.scale.is_calibrated)
    veins = find_branches(
        healed, THRESHOLDS.healed, classified, replace(image, values=-image.values), grid, linear=False
    )
    sure = (
        part.compress(is_significant(part, grid, settings.traces.significance) & settings.traces.detect)
        for part in (branches, veins)
    )
    dark, bright = map(NetworkLines, (line[1], classified.on_grid(healed, grid, len(image.values))), sure)
    planes = find_planes(image, dark, bright, grid, settings.planes)
    if settings.artefacts.detect:
        least_length = settings.artefacts.line_length_mm / 1000
        planes, branches["cause"] = without_drilling_marks(planes, branches, classified, task.grid.arc, least_length)
    return planes, branches


def _labeller(task: LabelTask, handed: BlockRows) -> Labeller:
    scale, settings, reduction = task.scale, task.settings, task.reduction
    image = reduction.image(handed.conditioned.image, scale)
    probabilities = Probabilities(*map(reduction.middles, handed.probabilities))
    criteria = Criteria(
        scale, task.rules, settings.artefacts, settings.traces, settings.planes.bedding_tolerance, task.apertures
    )
    return Labeller(
        image, probabilities, reduction.grid, task.lines, criteria, reduction.middles(task.washout), task.breakout_axes
    )


def _marks(task: LabelTask, handed: BlockRows) -> Marks:
    shift = np.rint(task.reduction.middles(handed.conditioned.shift) / task.reduction.factor).astype(np.int8)
    return Marks(task.marks, shift, task.classifier.relabelled if task.classifier else None)


def block_examples(task: LabelTask, handed: BlockRows, signed: Intervals) -> np.ndarray:
    """What the interior can teach, as `EXAMPLE`s."""
    return find_examples(
        _labeller(task, handed), task.reduction.rows(task.block.interior), _marks(task, handed), signed
    )


def block_labels(
    task: LabelTask, handed: BlockRows, labeller: Labeller | None = None
) -> tuple[Labelled, np.ndarray, np.ndarray]:
    """The labelled interior, its `ROW_SUMS`, and a histogram of the signal in each spectrum window that it reaches."""
    scale, settings, reduction, labeller = (
        task.scale,
        task.settings,
        task.reduction,
        labeller or _labeller(task, handed),
    )
    interior = reduction.rows(task.block.interior)
    marks = _marks(task, handed) if task.marks or task.classifier else None
    image, labelled = labeller.image, label_pixels(labeller, interior, marks)
    values, labels = image.values[interior], labelled.labels[interior]
    rock = labels < Label.ARTEFACT
    sums = count_labels(labels)
    sums["shale"] = count_shale(values, labels, scale.quantiles, settings.image_curves.shale_level)
    for name, by_row in labelled.by_row.items():
        sums[name] = by_row
    bedding = task.lines.bedding.by_row(reduction.grid, len(image.values))
    boundaries = count_boundaries(image.values, labelled.labels == Label.MATRIX, bedding, reduction.grid)
    sums["beds"], sums["bedded"] = (part[interior] for part in boundaries)
    sums["washout"][labeller.washout[interior]] = 1
    sums["pore"] = pore_sums(values, rock, settings.matrix_exponent)
    rows = np.arange(task.block.interior_start, task.block.interior_stop, reduction.factor)
    window = rows // task.grid.rows_in(settings.image_curves.window_m)
    labelled.labels = _on_input_grid(labelled.labels, task.reduction, handed.conditioned)[task.block.interior]
    return (
        labelled,
        on_own_rows(sums, reduction, task.block.interior),
        signal_histograms(values, rock, window - window[0]),
    )


def block_trials(task: LabelTask, handed: BlockRows, factors: Sequence[float]) -> tuple[np.ndarray, np.ndarray]:
    """The `ROW_SUMS` of the interior, and (rows, factors) its vug pixels with each as the `cutoff_factor`."""
    labeller, reduction, interior = _labeller(task, handed), task.reduction, task.block.interior
    counts = np.transpose([count_by_row(labeller.vugs(factor).mask[reduction.rows(interior)]) for factor in factors])
    return block_labels(task, handed, labeller)[1], reduction.by_own_row(counts, interior) * reduction.columns_to_one


def _on_input_grid(labels: np.ndarray, reduction: Reduction, conditioned: ConditionedRows) -> np.ndarray:
    """The labels at the input's size, with each pad back where the input has it."""
    if reduction.is_none and not conditioned.shift.any():
        return labels
    moved = unshifted(reduction.enlarged(labels), conditioned.shift, Label.MATRIX)
    moved[moved == Label.NOT_MEASURED] = Label.MATRIX
    moved[conditioned.states == PixelState.GAP] = Label.NOT_MEASURED
    moved[conditioned.states == PixelState.STUCK] = Label.ARTEFACT
    return moved
