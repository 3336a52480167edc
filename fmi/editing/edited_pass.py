"""A first pass with the user's edits in it, so that labelling any block takes them in."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from fmi.core.image import Block
from fmi.editing.edited_picks import REJECTED, PickEditor
from fmi.editing.sign_offs import held, length_within, reopened
from fmi.io.edits import BadInterval, ChangePick, Edit, Edits, Paint, Relabel, SignOff, Tune, span_of
from fmi.pipeline.findings import Findings
from fmi.pipeline.first_pass import FirstPass
from fmi.pipeline.tasks import LabelTask
from fmi.planes.picks import OPEN_FRACTURE, Pick
from fmi.planes.plane import Plane
from fmi.pores.corrections import Mark
from fmi.pores.label import Label
from fmi.pores.voids import VugRule
from petro.core.notes import Notes
from petro.core.units import METRES_PER, interval_text

_MOST_LISTED = 30  # edits that no longer apply, in the warnings


@dataclass(frozen=True)
class EditedPass(FirstPass):
    detected: FirstPass
    editor: PickEditor
    edits: list[Edit]
    by_key: dict[int, Pick]  # as `PickEditor.replay` gives them
    idle: list[int]  # the indices of the edits that found no pick
    marks: list[Mark]  # the key of each is the index of its edit

    def label_task(self, block: Block, rules: list[VugRule]) -> LabelTask:
        top, bottom = (self.grid.top + self.grid.step * row for row in (block.start - 1, block.stop))
        tunes = [one for one in self.edits if isinstance(one, Tune) and one.top < bottom and one.bottom > top]
        task = super().label_task(block, _tuned(rules, [one for one in tunes if one.key == "vug_cutoff"]))
        branches, factor = task.lines.branches.copy(), np.ones(len(task.lines.branches))
        for tune in (one for one in tunes if one.key == "trace_sensitivity"):
            factor[(branches["depth"] >= tune.top) & (branches["depth"] < tune.bottom)] = tune.factor
        branches["weight"] *= factor  # it weighs all the evidence for a branch, so this divides traces.significance
        marks = [mark for mark in self.marks if mark.top < bottom and mark.bottom > top]
        signed = (one for one in self.edits if isinstance(one, SignOff) and one.top < bottom and one.bottom > top)
        classifier = task.classifier and replace(
            task.classifier, spared=[span_of(one) for one in signed if not one.learned]
        )
        return replace(task, lines=replace(task.lines, branches=branches), marks=marks, classifier=classifier)


def with_edits(first: FirstPass, edits: list[Edit]) -> EditedPass:
    """The first pass as detected, with these edits and no others. Its fractures are copies."""
    first, editor = (first.detected, first.editor) if isinstance(first, EditedPass) else (first, PickEditor(first))
    by_key, idle = editor.replay(edits)
    own: dict[str, Any] = {field.name: getattr(first, field.name) for field in fields(first)} | {
        "picks": [pick for pick in by_key.values() if pick.status != REJECTED],
        "rejected": first.rejected + _given_up(first.picks, by_key),
    }
    spent = taken_back(edits)
    marks = [mark for key, edit in enumerate(edits) if key not in spent and (mark := _as_mark(key, edit))]
    return EditedPass(**own, detected=first, editor=editor, edits=edits, by_key=by_key, idle=idle, marks=marks)


def taken_back(edits: list[Edit]) -> set[int]:
    """The indices of the bad intervals that were then called rock, and of those edits: the wall is as detected."""
    spent, bad = set[int](), dict[int, BadInterval]()
    for index, edit in enumerate(edits):
        if isinstance(edit, BadInterval):
            bad[index] = edit
        elif isinstance(edit, Relabel) and (edit.was, edit.label) == ("artefact", "matrix"):
            azimuth, (top, bottom) = [place[0] for outline in edit.outlines for place in outline], span_of(edit)
            inside = [at for at, one in bad.items() if at not in spent and one.top < bottom and one.bottom > top]
            if inside and np.ptp(azimuth) > 180:
                spent |= {index, *inside}
    return spent


def _given_up(found: list[Pick], edited: dict[int, Pick]) -> list[Plane]:
    """The dark traces that the user has ruled out, and which must not come back as cracks or vugs."""

    def is_given_up(old: Pick, new: Pick) -> bool:
        return new.status == REJECTED or (new.type not in (old.type, OPEN_FRACTURE) and not new.plane.feature.is_dark)

    return [
        pick.plane for key, pick in enumerate(found) if pick.plane.feature.is_dark and is_given_up(pick, edited[key])
    ]


def _tuned(rules: list[VugRule], tunes: list[Tune]) -> list[VugRule]:
    """A later rule overrides an earlier one, so each slider adds the run's rules again, scaled, over its interval."""
    return rules + [
        rule._replace(
            top=max(rule.top, tune.top),
            bottom=min(rule.bottom, tune.bottom),
            settings=rule.settings.changed(cutoff_factor=rule.settings.cutoff_factor * tune.factor),
        )
        for tune in tunes
        for rule in rules
    ]


def _as_mark(key: int, edit: Edit) -> Mark | None:
    def on_wall(places: list[tuple[float, float]]) -> np.ndarray:
        return np.array(places) * [np.pi / 180, 1]

    if isinstance(edit, Relabel):
        outlines, was = list(map(on_wall, edit.outlines)), Label[edit.was.upper()]
        return Mark(key, Label[edit.label.upper()], *span_of(edit), outlines, was=was)
    if isinstance(edit, Paint):
        stroke, radius, kind = on_wall(edit.stroke), edit.width_mm / 2000, edit.damage or "marked"
        return Mark(key, Label[edit.label.upper()], *span_of(edit), stroke=stroke, radius=radius, listed_as=kind)
    return Mark(key, Label.ARTEFACT, *span_of(edit)) if isinstance(edit, BadInterval) else None


def edits_of(analysis: Findings) -> list[Edit]:
    return analysis.first_pass.edits if isinstance(analysis.first_pass, EditedPass) else []


def void_sign_offs(analysis: Findings) -> dict[int, str]:
    return reopened(edits_of(analysis), analysis.drifted)


def signed_intervals(analysis: Findings) -> list[tuple[float, float]]:
    return held(edits_of(analysis), void_sign_offs(analysis))


def signed_share(analysis: Findings) -> float:
    top, bottom = analysis.image.top, analysis.image.bottom
    return length_within(signed_intervals(analysis), top, bottom) / (bottom - top)


def idle_edits(analysis: Findings) -> dict[int, str]:
    """Why each edit that no longer applies does not, by its index."""
    first, image, found, void = analysis.first_pass, analysis.image, analysis.marks_found, void_sign_offs(analysis)
    assert isinstance(first, EditedPass)
    reasons, signed = {}, held(first.edits, void)
    for index, edit in enumerate(first.edits):
        top, bottom = span_of(edit)
        if bottom < image.top or top > image.bottom or (index in first.idle and getattr(edit, "curve", None)):
            reasons[index] = "it lies outside the image"
        elif isinstance(edit, ChangePick | Relabel) and (index in first.idle or not found.get(index, True)):
            reasons[index] = f"no {edit.was.replace('_', ' ')} is found there now"
        elif index in void and length_within(signed, top, bottom) < bottom - top - image.step:
            reasons[index] = void[index]  # unless it has been signed off again
    return {index: f"{_describe(first.edits[index], image.depth_unit)}: {why}" for index, why in reasons.items()}


def _describe(edit: Edit, unit: str) -> str:
    if isinstance(edit, ChangePick):
        name = {"accepted": "Accepting", "rejected": "Rejecting"}.get(edit.status or "", "Changing")
        return f"{name} the pick at {edit.at[0] / METRES_PER[unit]:.3f} {unit}"
    names = {"add": "Adding a pick", "relabel": "Relabelling", "paint": "Painting", "bad": "Marking as bad"}
    names |= {"sign_off": "Signing off", "tune": "A slider"}
    return f"{names[edit.action]} at {interval_text(*span_of(edit), unit)}"


def report_edits(analysis: Findings, file: Edits, notes: Notes) -> None:
    image, edits = analysis.image, file.edits
    if file.image and file.image != image.name:
        notes.warn(f"The edits were made on {file.image}, and this is {image.name}. Check that it is the same log.")
    idle = list(idle_edits(analysis).values())
    notes.assume(
        f"{len(edits) - len(idle)} of the {len(edits)} edits were applied, and {signed_share(analysis):.0%} of the "
        "image is signed off (--edits)."
    )
    if unsure := sum(isinstance(edit, SignOff) and not edit.approved for edit in edits):
        notes.assume(
            f"{unsure} sign-offs do not record what was approved, so they are taken to hold under any settings. "
            "Those made in fmi review now do."
        )
    for text in idle[:_MOST_LISTED]:
        notes.warn(f"An edit no longer applies. {text}.")
    if len(idle) > _MOST_LISTED:
        notes.warn(f"{len(idle) - _MOST_LISTED} more edits no longer apply; `fmi review` lists them all.")
