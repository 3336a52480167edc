"""`edits.json`: what a user changed, each edit tied to a place on the wall and not to a row of a table.

Depths and amplitudes are in metres, whatever the image's unit. Azimuths are degrees from the image's left edge.
"""

import json
import re
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from fmi.core.geometry import Sinusoid
from petro.core.errors import InputError
from petro.core.notes import Notes
from petro.io.text.json_files import check_version, parse_json, validated
from petro.io.text.text import read_text, replace_text
from petro.settings.base import Section

FILE_NAME = "edits.json"
FORMAT_VERSION = 1
DEPTHS = -1e4, 1e5  # metres
MOST_SLICES = 400  # of a sign-off
_LONGEST_STROKE = 100  # metres


def _one_line(text: str) -> str:
    """A line break or a control character would end a row in some readers of tables."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]+", " ", text).strip()


Depth = Annotated[float, Field(ge=DEPTHS[0], le=DEPTHS[1])]
Amplitude = Annotated[float, Field(ge=-14, le=14)]
Curve = tuple[Depth, Amplitude, Amplitude]  # as a `Sinusoid`
Azimuth = Annotated[float, Field(ge=0, le=360)]
Place = tuple[Azimuth, Depth]
Arcs = Annotated[list[tuple[Azimuth, Azimuth]], Field(max_length=36)]  # of a partial pick; none goes all round
Line = Annotated[list[Place], Field(min_length=1)]
Slice = Annotated[list[float], Field(min_length=6, max_length=6)]  # as `sign_offs.contents` gives them
Name = Annotated[str, Field(max_length=200), AfterValidator(_one_line)]
Comment = Annotated[str, Field(max_length=2000), AfterValidator(_one_line)]
PickType = Literal["bed", "conductive_fracture", "resistive_fracture"]
LabelName = Literal["matrix", "vug", "fracture", "artefact"]


class _Edit(Section):
    step: Name = ""  # edits in a row that share it, up to any "/", were made and are undone together


class _IntervalEdit(_Edit):
    top: Depth
    bottom: Depth

    @model_validator(mode="after")
    def _runs_down(self) -> Self:
        if self.top >= self.bottom:
            raise ValueError("the top is not above the bottom")
        return self


class ChangePick(_Edit):
    """The pick of type `was` that lies `at` a curve. What is None stays as it is."""

    action: Literal["pick"]
    at: Curve
    was: PickType
    status: Literal["auto", "accepted", "rejected"] | None = None
    curve: Curve | None = None
    type: PickType | None = None
    class_name: Name | None = None
    comment: Comment | None = None
    arcs: Arcs | None = None


class AddPick(_Edit):
    action: Literal["add"]
    curve: Curve
    type: PickType
    class_name: Name = ""
    comment: Comment = ""
    arcs: Arcs | None = None
    beside: bool | None = None  # it was drawn next to a pick of its type, and does not take that one's place


class Relabel(_Edit):
    """The feature within these outlines."""

    action: Literal["relabel"]
    outlines: Annotated[list[Line], Field(min_length=1)]
    was: Literal["vug", "fracture", "artefact"]
    label: LabelName


class Paint(_Edit):
    action: Literal["paint"]
    stroke: Line
    width_mm: float = Field(gt=0, le=200)
    label: LabelName
    damage: Literal["breakout", "induced_fracture"] | None = None  # what an artefact is listed as

    @model_validator(mode="after")
    def _is_short(self) -> Self:
        depths = [depth for _, depth in self.stroke]
        if max(depths) - min(depths) > _LONGEST_STROKE:
            raise ValueError(f"a stroke may span {_LONGEST_STROKE} m at most")
        return self


class BadInterval(_IntervalEdit):
    action: Literal["bad"]


class SignOff(_IntervalEdit):
    action: Literal["sign_off"]
    approved: Annotated[list[Slice], Field(min_length=1, max_length=MOST_SLICES)] | None = None
    learned: bool | None = None  # whether what was approved had been named as `fmi learn` was taught


class Tune(_IntervalEdit):
    """A factor on the run's own `vugs.cutoff_factor`, or on its sensitivity to traces. The latest at a depth holds."""

    action: Literal["tune"]
    key: Literal["vug_cutoff", "trace_sensitivity"]
    factor: float = Field(ge=0.2, le=5)


Edit = Annotated[
    ChangePick | AddPick | Relabel | Paint | BadInterval | SignOff | Tune, Field(discriminator="action")
]  # fmt: skip


class Frame(Section):
    """The depths of a picture's first and last rows, and its crop or else its columns and rows."""

    top: Depth
    bottom: Depth
    crop: tuple[int, int, int, int] | None = None
    size: tuple[Annotated[int, Field(gt=1)], Annotated[int, Field(gt=1)]] | None = None

    @model_validator(mode="after")
    def _has_extent(self) -> Self:
        if self.top == self.bottom or (self.crop and min(self.crop[2] - self.crop[0], self.crop[3] - self.crop[1]) < 2):
            raise ValueError("it holds no part of a picture")
        return self


class Edits(Section):
    """The whole file. `undone` holds what Redo would bring back, the latest undone last.

    `dropped` has the steps that were undone for good, so that an old copy of the file does not bring them back.
    """

    format_version: int = FORMAT_VERSION
    image: str = ""
    frame: Frame | None = None
    edits: list[Edit]
    undone: list[Edit] = Field(default=[])
    dropped: list[Name] = Field(default=[])

    def added(self, edits: list[Edit]) -> Self:
        dropped = dict.fromkeys(edit.step for edit in self.undone if edit.step and "/" not in edit.step)
        return self.changed(edits=[*self.edits, *edits], undone=[], dropped=[*self.dropped, *dropped])

    def after_undo(self) -> Self:
        kept, moved = _split_last_step(self.edits)
        return self.changed(edits=kept, undone=[*self.undone, *moved])

    def after_redo(self) -> Self:
        kept, moved = _split_last_step(self.undone)
        return self.changed(edits=[*self.edits, *moved], undone=kept)


def span_of(edit: Edit) -> tuple[float, float]:
    """The depths between which an edit lies."""
    if isinstance(edit, ChangePick | AddPick):
        given = (edit.at, edit.curve) if isinstance(edit, ChangePick) else (edit.curve,)
        curves = [Sinusoid(*curve) for curve in given if curve]
        depths = [curve.depth + way * curve.amplitude for curve in curves for way in (-1, 1)]
    elif isinstance(edit, Relabel):
        depths = [depth for outline in edit.outlines for _, depth in outline]
    elif isinstance(edit, Paint):
        depths = [depth + way * edit.width_mm / 1000 for _, depth in edit.stroke for way in (-1, 1)]
    else:
        depths = [edit.top, edit.bottom]
    return min(depths), max(depths)


def _split_last_step(edits: list[Edit]) -> tuple[list[Edit], list[Edit]]:
    start, steps = max(len(edits) - 1, 0), [edit.step.partition("/")[0] for edit in edits]
    while start and steps[-1] and steps[start - 1] == steps[-1]:
        start -= 1
    return edits[:start], edits[start:]


def parse_edits(
    text: str, origin: str, cure: str = "Correct it, or give the edits.json that `fmi review` wrote."
) -> Edits:
    """Messages about the text begin with `origin`."""
    tree = parse_json(text, origin, cure)
    if not isinstance(tree, dict) or "format_version" not in tree or "edits" not in tree:
        raise InputError(f"{origin}: it lacks a format_version or a list of edits. {cure}")
    check_version(tree, FORMAT_VERSION, origin)
    return validated(Edits, tree, origin, cure, count_from=1)


def read_edits(path: Path, notes: Notes) -> Edits:
    return parse_edits(read_text(path, notes), str(path))


def write_edits(path: Path, edits: Edits) -> None:
    """One edit a line."""

    def listed(some: list[Edit]) -> str:
        return "[" + ",".join(f"\n  {one.model_dump_json(exclude_none=True)}" for one in some) + "\n]"

    head = f'"format_version": {FORMAT_VERSION}, "image": {json.dumps(edits.image)}'
    head += f', "frame": {edits.frame.model_dump_json(exclude_none=True)}' if edits.frame else ""
    head += f', "dropped": {json.dumps(edits.dropped)}' if edits.dropped else ""
    replace_text(path, f'{{{head}, "edits": {listed(edits.edits)}, "undone": {listed(edits.undone)}}}\n')
