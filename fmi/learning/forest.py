"""A forest of decision trees as plain arrays, and the classes that it gives. scikit-learn is needed only to grow it."""

from typing import NamedTuple

import numpy as np

from fmi.pores.label import Label

CLASSES = Label.MATRIX, Label.VUG, Label.FRACTURE, Label.ARTEFACT
KEEP = len(CLASSES)  # the vote to leave a piece as it is, after one for each of those
_TREES, _DEPTH = 60, 7
_LEAF = 4  # examples at least, so that one slip of the hand makes no rule
_CONVINCED = 0.5  # of the votes


class Tree(NamedTuple):
    """By node, the first being the root. A piece goes `left` if its `feature` is at most the `threshold`."""

    feature: np.ndarray
    threshold: np.ndarray
    left: np.ndarray  # -1 at a leaf
    right: np.ndarray
    votes: np.ndarray  # (nodes, `KEEP` + 1)

    def vote(self, features: np.ndarray) -> np.ndarray:
        node = np.zeros(len(features), int)
        while (moving := np.flatnonzero(self.left[node] >= 0)).size:
            at = node[moving]
            goes_left = features[moving, self.feature[at]] <= self.threshold[at]
            node[moving] = np.where(goes_left, self.left[at], self.right[at])
        return self.votes[node]


class Forest(NamedTuple):
    kinds: tuple[int, ...]  # the labels of which the user corrected some, so that clearing vugs takes no cracks
    trees: list[Tree]

    def classify(self, kind: np.ndarray, features: np.ndarray) -> np.ndarray:
        """The label of each piece, which is of this `kind` so far."""
        votes = np.mean([tree.vote(features) for tree in self.trees], axis=0)[:, :KEEP]
        is_changed = (votes.max(axis=1) > _CONVINCED) & np.isin(kind, self.kinds)
        return np.where(is_changed, votes.argmax(axis=1), kind).astype(np.uint8)


def grow_forest(kind: np.ndarray, features: np.ndarray, wanted: np.ndarray, weights: np.ndarray) -> Forest:
    """One that gives these pieces the `wanted` labels. The same pieces always give the same forest."""
    from sklearn.ensemble import ExtraTreesClassifier

    # Random thresholds fall anywhere between two groups of examples, so the votes change over at their middle.
    grown = ExtraTreesClassifier(
        _TREES, max_depth=_DEPTH, min_samples_leaf=_LEAF, max_features=None, class_weight="balanced", random_state=0
    )
    grown.fit(features, np.where(wanted == kind, KEEP, wanted), weights)
    trees = []
    for tree in (one.tree_ for one in grown.estimators_):
        votes = np.zeros((tree.node_count, KEEP + 1))
        votes[:, grown.classes_] = tree.value[:, 0] / tree.value[:, 0].sum(axis=1, keepdims=True)
        trees.append(Tree(tree.feature.clip(0), tree.threshold, tree.children_left, tree.children_right, votes))
    return Forest(tuple(np.unique(kind[wanted != kind]).tolist()), trees)
