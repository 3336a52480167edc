"""The file of `fmi learn`: JSON that holds decision trees as lists of numbers, and so can run no code."""

import json
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fmi.learning.classifier import Trial
from fmi.learning.forest import KEEP, Forest, Tree
from fmi.learning.pieces import FEATURES
from fmi.segmentation.session import weights_checksum
from petro.core.errors import InputError
from petro.core.notes import Notes
from petro.io.text.json_files import check_version, parse_json, validated
from petro.io.text.text import read_text
from petro.settings.base import Section

FORMAT, FORMAT_VERSION = "fmi learn", 1
_Share = Annotated[float, Field(ge=0, le=1)]


class _Tree(Section):
    feature: list[Annotated[int, Field(ge=0, lt=len(FEATURES))]] = Field(min_length=1)
    threshold: list[Annotated[float, Field(allow_inf_nan=False)]]
    left: list[int]
    right: list[int]
    votes: list[Annotated[list[_Share], Field(min_length=KEEP + 1, max_length=KEEP + 1)]]

    @model_validator(mode="after")
    def _leads_to_leaves(self) -> Self:
        count = len(self.feature)
        if any(len(part) != count for _, part in self):
            raise ValueError("its lists differ in length")
        for node, children in enumerate(zip(self.left, self.right, strict=True)):
            if children != (-1, -1) and not node < min(children) <= max(children) < count:
                raise ValueError(f"node {node} does not lead to later ones")
        return self


class _Forest(Section):
    kinds: list[Literal[0, 1, 2]]
    trees: list[_Tree] = Field(min_length=1)


class _Learned(Section):
    format: str
    format_version: int
    weights_sha256: str
    features: list[str]
    image_kinds: list[str]
    runs: list[str]
    trial: dict[str, int]
    forests: list[_Forest] = Field(min_length=1)


def learned_text(forests: list[Forest], trial: Trial, runs: list[str], image_kinds: list[str]) -> str:
    def plain(tree: Tree) -> dict[str, list]:
        return {name: part.tolist() for name, part in tree._asdict().items()}

    head = {"format": FORMAT, "format_version": FORMAT_VERSION}
    network = {"weights_sha256": weights_checksum(), "features": FEATURES}
    taught = {"image_kinds": image_kinds, "runs": runs, "trial": trial._asdict()}
    trees = [{"kinds": forest.kinds, "trees": list(map(plain, forest.trees))} for forest in forests]
    return json.dumps(head | network | taught | {"forests": trees}, separators=(",", ":")) + "\n"


def is_learned(path: Path) -> bool:
    """Whether `fmi learn` wrote it, by how it begins."""
    with path.open("rb") as file:
        return FORMAT.encode() in file.read(40)


def _parse(path: Path, notes: Notes) -> _Learned:
    cure = "Give a file that `fmi learn` wrote."
    tree = parse_json(read_text(path, notes), str(path), cure)
    if not isinstance(tree, dict) or tree.get("format") != FORMAT:
        raise InputError(f"{path}: it holds nothing learned. {cure}")
    check_version(tree, FORMAT_VERSION, str(path))
    if tree.get("features") != list(FEATURES):
        raise InputError(
            f"{path}: its list of features is not that of its format version, so its trees cannot be read. "
            "Run `fmi learn` again on the reviewed runs, which the file lists."
        )
    return validated(_Learned, tree, str(path), cure, count_from=0)  # as the trees number their nodes


def read_learned(path: Path, image_kind: str, notes: Notes) -> list[Forest]:
    """The forests, for use on an image of this kind."""
    file = _parse(path, notes)
    notes.assume(f"Vugs, and traces with no plane, are named as {path.name} was taught to (--learned).")
    if file.weights_sha256 != weights_checksum():
        notes.warn(
            f"{path.name} was taught with an earlier version's network. It still applies, but teaching it again is "
            "better: run `fmi learn` on the reviewed runs, which the file lists."
        )
    if image_kind not in file.image_kinds:
        notes.warn(f"{path.name} was not taught on an image of this kind ({image_kind}). Check the mask by eye.")
    return [
        Forest(tuple(one.kinds), [Tree(**{name: np.array(part) for name, part in tree}) for tree in one.trees])
        for one in file.forests
    ]
