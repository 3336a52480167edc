"""Keeping edits on their rock when a picture is given other depths or another crop.

An image with depths of its own has no frame, as no setting moves its rock. Nor does the diameter move any edit.
"""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fmi.core.image import ImageLog
from fmi.io.edits import DEPTHS, Edit, Edits, Frame, read_edits, write_edits
from fmi.settings import Settings
from petro.config import load_settings
from petro.core.errors import InputError
from petro.core.notes import Notes

_BENT = 0.005  # metres by which a drawn pick may depart from a sinusoid in another crop
_AROUND = np.linspace(0, 360, 72, endpoint=False)
_Box = tuple[int, int, int, int]


def frame_of(settings: Settings, image: ImageLog | None = None) -> Frame | None:
    options = settings.image
    if not (options.top and options.bottom):
        return None
    unit = options.top.unit or options.bottom.unit or settings.input.depth_unit or "m"
    size = (image.columns, len(image.depth)) if image and not options.crop else None
    return Frame(top=options.top.metres(unit), bottom=options.bottom.metres(unit), crop=options.crop, size=size)


def read_framed(path: Path, notes: Notes) -> Edits:
    """Edits that record no frame take that of the run beside them."""
    edits, params = read_edits(path, notes), path.with_name("params.toml")
    if edits.frame or not params.is_file():
        return edits
    return edits.changed(frame=frame_of(load_settings(Settings, params)))


def pin_frame(path: Path, settings: Settings) -> None:
    """Write its frame into a file that relies on the run beside it, before a run in another frame replaces that."""
    with suppress(InputError):  # a damaged file is reported where it is used
        if path.is_file() and not read_edits(path, Notes()).frame:
            edits = read_framed(path, Notes())
            if edits.frame and edits.frame != frame_of(settings):
                write_edits(path, edits)


def read_onto(path: Path, image: ImageLog, settings: Settings, notes: Notes) -> Edits:
    """The edits of a file, in the frame of this image. Those made on another picture keep their depths."""
    file, new = read_framed(path, notes), frame_of(settings, image)
    old = file.frame if file.image in ("", image.name) else None
    if not (old and new and (file.edits or file.undone)) or old.changed(size=None) == new.changed(size=None):
        return file.changed(frame=new)
    try:
        move = _Move(old, new, *_boxes(old, new))
        edits, undone = ([move.edit(one) for one in part] for part in (file.edits, file.undone))
    except ValueError as cause:
        crop = f"--crop {' '.join(map(str, old.crop))}" if old.crop else "no --crop"
        raise InputError(
            f"{path}: these edits were made with {crop}, and cannot follow this run's, as {cause}. "
            f"Run with {crop}, or without the edits."
        ) from None
    notes.assume(
        f"The edits were made with other depths or another crop ({old.top:g} to {old.bottom:g} m), and were moved with "
        "their rock."
    )
    return file.changed(edits=edits, undone=undone, frame=new)


def _boxes(old: Frame, new: Frame) -> list[_Box]:
    """The part of the picture that each shows."""
    size = old.size or new.size
    if size:
        return [one.crop or (0, 0, *size) for one in (old, new)]
    if old.crop and new.crop:
        return [old.crop, new.crop]
    raise ValueError("they do not record the picture's size")


@dataclass(frozen=True)
class _Move:
    old: Frame
    new: Frame
    was: _Box
    now: _Box

    def edit(self, edit: Edit) -> Edit:
        moved: dict[str, Any] = {}
        for name, value in edit:
            if name in ("at", "curve") and value:
                moved[name] = self._curve(value, is_drawn=name == "curve")
            elif name == "stroke":
                moved[name] = self._line(value)
            elif name == "outlines":
                moved[name] = list(map(self._line, value))
            elif name == "arcs" and value:
                moved[name] = [tuple(self._azimuth(np.array(arc)).clip(0, 360).tolist()) for arc in value]
            elif name == "top":
                ends = self._depth(np.array([value, dict(edit)["bottom"]])).clip(*DEPTHS)
                moved["top"], moved["bottom"] = sorted(ends.tolist())
        return edit.changed(**moved)

    def _depth(self, depth: np.ndarray) -> np.ndarray:
        old, new, was, now = self.old, self.new, self.was, self.now
        row = was[1] + (depth - old.top) / (old.bottom - old.top) * (was[3] - was[1] - 1)
        return new.top + (row - now[1]) / (now[3] - now[1] - 1) * (new.bottom - new.top)

    def _azimuth(self, azimuth: np.ndarray) -> np.ndarray:
        column = self.was[0] + azimuth / 360 * (self.was[2] - self.was[0])
        return 360 * ((column - self.now[0]) / (self.now[2] - self.now[0])).round(9)

    def _places(self, azimuth: np.ndarray, depth: np.ndarray) -> np.ndarray:
        """(places, 2): those that the new crop shows."""
        azimuth = self._azimuth(azimuth)
        places = np.c_[azimuth, self._depth(depth)][(azimuth >= 0) & (azimuth <= 360)]
        if not len(places):
            raise ValueError(f"the edit at {depth[0]:.3f} m is cut off")
        return places

    def _line(self, line: list[tuple[float, float]]) -> list[tuple[float, float]]:
        return [(azimuth, depth) for azimuth, depth in self._places(*np.transpose(line)).tolist()]

    def _curve(self, curve: tuple[float, float, float], *, is_drawn: bool) -> tuple[float, ...]:
        azimuth, depth = self._places(_AROUND, _waves(_AROUND) @ curve).T
        fitted = np.linalg.lstsq(_waves(azimuth), depth, rcond=None)[0]
        if is_drawn and np.std(_waves(azimuth) @ fitted - depth) > _BENT:
            raise ValueError(f"the pick drawn at {curve[0]:.3f} m would be no sinusoid")
        return tuple(fitted.tolist())


def _waves(azimuth: np.ndarray) -> np.ndarray:
    return np.c_[np.ones(len(azimuth)), np.cos(np.radians(azimuth)), np.sin(np.radians(azimuth))]
