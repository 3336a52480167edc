"""What a review teaches: examples from it, forests that prove better than the default, and their use on a block."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fmi.core.measures import MAJORITY
from fmi.learning.forest import CLASSES, Forest, grow_forest
from fmi.learning.pieces import FEATURES, find_pieces
from fmi.pores.corrections import Marks
from fmi.pores.label import Label
from fmi.pores.labelling import Labeller, label_pixels
from fmi.pores.scene import Scene
from fmi.pores.trace_pixels import Drawn

Intervals = Sequence[tuple[float, float]]
EXAMPLE = np.dtype([("kind", np.uint8), ("wanted", np.uint8), ("features", np.float32, len(FEATURES))])
_GROUPS = (Label.VUG, Label.FRACTURE), (Label.MATRIX,)  # a thin lens may be taken for a vug or for a trace
_PARTS = 5  # each is left out in turn
_CLEAR = 1.645  # standard deviations by which the mended outweigh the spoiled; chance does so once in 20 times
FEWEST = 4  # examples of a change, and of what is kept
_MOST_SPOILED = 0.2  # of the pieces that the user kept


class Trial(NamedTuple):
    """Counts of pieces, each classed by a forest that had not seen its part of the review."""

    pieces: int
    corrected: int  # by the user, so that the default has them wrong
    mended: int  # of those, the ones that the forest has right
    spoiled: int  # the ones that it changes to what the user did not want


@dataclass(frozen=True)
class UserClassifier:
    """Forests, and the intervals in which they must change nothing."""

    forests: list[Forest]
    spared: Intervals = ()

    def relabelled(self, scene: Scene, labels: np.ndarray, fractures: Drawn, marks: Marks) -> np.ndarray:
        """The labels with each piece as the forests class it, unless the user has had a say in it."""
        pieces = find_pieces(scene, labels, fractures, {kind for forest in self.forests for kind in forest.kinds})
        if not pieces:
            return labels
        classes, new = pieces.kind, labels.copy()
        for forest in self.forests:
            classes = np.where(
                np.isin(pieces.kind, forest.kinds), forest.classify(pieces.kind, pieces.features), classes
            )
        is_spared = pieces.share(_within(self.spared, scene)) > 0
        is_spared |= pieces.share(marks.area(scene, relabelled_only=True)) > MAJORITY
        new[pieces.rows, pieces.columns] = np.where(is_spared, pieces.kind, classes)[pieces.piece]
        return new


def _within(intervals: Intervals, scene: Scene) -> np.ndarray:
    rows = np.zeros(len(scene.values), bool)
    for top, bottom in intervals:
        rows |= (scene.depth >= top) & (scene.depth <= bottom)
    return np.broadcast_to(rows[:, None], scene.values.shape)


def find_examples(labeller: Labeller, interior: slice, marks: Marks, signed: Intervals) -> np.ndarray:
    """From the top down, the pieces of a block's interior that the user marked or signed off, outside bad intervals."""
    scene, pieces = labeller.scene, find_pieces(labeller.scene, labeller.labels(labeller.vugs()), labeller.fractures)
    if not pieces:
        return np.empty(0, EXAMPLE)
    final = label_pixels(labeller, interior, marks).labels
    bad = [(one.top, one.bottom) for one in marks.marks if one.is_interval]
    is_taught = (pieces.share(marks.area(scene)) > MAJORITY) | (pieces.share(_within(signed, scene)) == 1)
    is_taught &= (
        (pieces.row >= interior.start) & (pieces.row < interior.stop) & (pieces.share(_within(bad, scene)) == 0)
    )
    examples = np.empty(len(is_taught), EXAMPLE)
    examples["kind"], examples["features"] = pieces.kind, pieces.features
    examples["wanted"] = np.argmax([pieces.share(final == label) for label in CLASSES], axis=0)
    return examples[is_taught][np.argsort(pieces.row[is_taught], kind="stable")]


def learn(examples: np.ndarray) -> tuple[list[Forest], Trial]:
    """The forests that do better than the default, and their trial. With none, the trial of those that failed."""
    groups = [examples[np.isin(examples["kind"], kinds)] for kinds in _GROUPS]
    tried = [(group, *_try(group)) for group in groups if (group["wanted"] != group["kind"]).any()]
    forests = [_grow(group) for group, _, is_better in tried if is_better]
    counts = np.array([trial for _, trial, is_better in tried if is_better or not forests], int)
    return forests, Trial(*counts.reshape(-1, len(Trial._fields)).sum(axis=0).tolist())


def _weights(examples: np.ndarray) -> np.ndarray:
    """A sliver at a pad's edge tells little and holds little. No piece counts for more than a usual one."""
    log_area = examples["features"][:, FEATURES.index("area")]
    return np.exp(np.minimum(log_area - np.median(log_area), 0))


def _grow(examples: np.ndarray) -> Forest:
    return grow_forest(examples["kind"], examples["features"], examples["wanted"], _weights(examples))


def _try(examples: np.ndarray) -> tuple[Trial, bool]:
    """And whether it is clearly better than the default. With little kept, changing everything would seem so."""
    is_corrected, is_right = examples["wanted"] != examples["kind"], examples["wanted"] == _classed_unseen(examples)
    mended, spoiled, weights = is_corrected & is_right, ~is_corrected & ~is_right, _weights(examples)
    gains = weights * (1.0 * mended - spoiled)
    is_better = gains.sum() > _CLEAR * np.linalg.norm(gains) and min(mended.sum(), (~is_corrected).sum()) >= FEWEST
    is_safe = weights @ spoiled <= _MOST_SPOILED * weights @ ~is_corrected
    counts = (int(one.sum()) for one in (is_corrected, mended, spoiled))
    return Trial(len(examples), *counts), bool(is_better and is_safe)


def _classed_unseen(examples: np.ndarray) -> np.ndarray:
    """Neighbours look alike, so a part that is left out is a run of them, with its share of the corrected ones."""
    kind, part = examples["kind"], np.zeros(len(examples), int)
    for chosen in (examples["wanted"] == kind, examples["wanted"] != kind):
        part[chosen] = np.arange(chosen.sum()) * _PARTS // max(chosen.sum(), 1)
    classes = kind.copy()
    for left_out in (part == number for number in np.unique(part)):
        if not left_out.all():
            classes[left_out] = _grow(examples[~left_out]).classify(kind[left_out], examples["features"][left_out])
    return classes
