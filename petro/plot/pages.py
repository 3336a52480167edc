"""A log printed at a true scale, as PDF pages.

matplotlib takes most of a second a page, and a well has hundreds. So it draws the frame once, and each page's
curves and images are written as PDF operators over that.
"""

import io
import math
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pikepdf
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from pikepdf import Dictionary, Name, Rectangle

from petro.core.notes import Progress
from petro.core.threads import in_background
from petro.core.units import INCH, interval_text
from petro.plot.jpeg import as_jpeg
from petro.plot.painter import Box, Painter, Style, unbroken_runs
from petro.plot.title_block import TitleBlock
from petro.plot.tracks import FRAME_HEIGHT, Track, depth_ticks, draw_frame

PAPER = {"A3": (16.535, 11.693), "A4": (11.693, 8.268), "letter": (11.0, 8.5), "tabloid": (17.0, 11.0)}  # inches
_POINTS = 72  # to the inch
_DASHES = {"solid": "[]", "dashed": "[3 1.5]", "dotted": "[0.8 1.4]"}
_LOSSLESS_BYTES = 400_000
# JPEG's quality, and whether its colour is coarse. A long log must still be small enough to send.
_FINE, _COMPACT = (80, False), (35, True)
_MANY_PAGES = 30
_THREADS = 2  # colouring and encoding the images leave the interpreter free; the rest does not
_LETTER_WIDTH = 0.556  # of Helvetica's digits, in font sizes


class _Picture(NamedTuple):
    shape: tuple[int, ...]
    content: bytes
    coding: str

    @classmethod
    def lossless(cls, rgb: np.ndarray, effort: int) -> "_Picture":
        return cls(rgb.shape, zlib.compress(rgb.tobytes(), effort), "/FlateDecode")

    def stream(self, pdf: pikepdf.Pdf) -> pikepdf.Stream:
        return pdf.make_stream(
            self.content, Type=Name.XObject, Subtype=Name.Image, Width=self.shape[1], Height=self.shape[0],
            ColorSpace=Name.DeviceRGB, BitsPerComponent=8, Filter=Name(self.coding),
        )  # fmt: skip


class _PagePainter(Painter):
    def __init__(self, pictures: dict[str, _Picture], jpeg: tuple[int, bool], box: Box, top: float, bottom: float):
        super().__init__(box, top, bottom)
        self._pictures, self._jpeg = pictures, jpeg
        self.outline = "{:.2f} {:.2f} {:.2f} {:.2f} re".format(*(_POINTS * side for side in box))
        self.operators = [f"q 1 j {self.outline} W n"]

    def on_page(self, points: np.ndarray) -> np.ndarray:
        box, down = self.box, (points[:, 1] - self.top) / (self.bottom - self.top)
        return (
            _POINTS
            * np.c_[box.left + box.width * points[:, 0].clip(-10, 10), box.base + box.height * (1 - down.clip(-10, 10))]
        )

    def _path(self, paths: Sequence[np.ndarray]) -> str:
        layout = "".join("%.2f %.2f m " + "%.2f %.2f l " * (len(path) - 1) for path in paths)
        return layout % tuple(self.on_page(np.concatenate(paths)).ravel().tolist())

    def lines(self, paths: Sequence[np.ndarray], colour: str, width: float, style: Style = "solid") -> None:
        if runs := [run for path in paths for run in unbroken_runs(path)]:
            self.operators.append(f"{_colour(colour)} RG {width:.2f} w {_DASHES[style]} 0 d {self._path(runs)}S")

    def fill(self, polygons: Sequence[np.ndarray], colour: str) -> None:
        if polygons:
            self.operators.append(f"{_colour(colour)} rg {self._path(polygons)}f")

    def image(self, rgb: np.ndarray, top: float, bottom: float) -> None:
        name = f"/Image{len(self._pictures)}"
        if rgb.size > _LOSSLESS_BYTES:
            self._pictures[name] = _Picture(rgb.shape, as_jpeg(rgb, *self._jpeg), "/DCTDecode")
        else:  # each pixel of a coarse image is large on the page, and so would JPEG's errors be
            self._pictures[name] = _Picture.lossless(rgb, 1)
        (left, low), (right, high) = self.on_page(np.array([[0, bottom], [1, top]]))
        self.operators.append(f"q {right - left:.3f} 0 0 {high - low:.3f} {left:.3f} {low:.3f} cm {name} Do Q")


def _colour(colour: str) -> str:
    return "{:.3f} {:.3f} {:.3f}".format(*to_rgb(colour))


def _text(words: str, right: float, base: float) -> str:
    """Our own figures and words only: a user's text goes on the frame, where any alphabet is at home."""
    return f"BT /Plain 7.5 Tf {right - 7.5 * _LETTER_WIDTH * len(words):.2f} {base:.2f} Td ({words}) Tj ET"


def _as_pdf(figure: Figure) -> pikepdf.Pdf:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="pdf", dpi=130, metadata={"CreationDate": None})
    return pikepdf.open(buffer)


def _add_first_page(pdf: pikepdf.Pdf, overview: Figure, head: Figure | None) -> None:
    """The overview is at no set scale, so it shrinks to make room for the head."""
    width, height = (_POINTS * overview.get_size_inches()).tolist()
    page, foot = pdf.add_blank_page(page_size=(width, height)), height - _POINTS * (head.get_figheight() if head else 0)
    parts = (Name.Head, head, (0, foot, width, height)), (Name.Overview, overview, (0, 0, width, foot))
    for name, figure, place in parts:
        if figure:
            with _as_pdf(figure) as part:  # `add_overlay` would name it at random, and so no two runs' files agree
                form = pdf.copy_foreign(part.pages[0].as_form_xobject())
                page.add_resource(form, Name.XObject, name)
                page.contents_add(page.calc_form_xobject_placement(form, name, Rectangle(*place), allow_expand=True))
                page.contents_coalesce()


def _add_picture_page(pdf: pikepdf.Pdf, rgb: np.ndarray, width: float, height: float) -> None:
    picture = _Picture.lossless(rgb, 3).stream(pdf)
    scale, page = min(width / rgb.shape[1], height / rgb.shape[0]), pdf.add_blank_page(page_size=(width, height))
    page.Resources = Dictionary(XObject=Dictionary(Picture=picture))
    page.Contents = pdf.make_stream(b"%.2f 0 0 %.2f 0 0 cm /Picture Do" % (scale * rgb.shape[1], scale * rgb.shape[0]))


def _paint_page(
    tracks: Sequence[Track], boxes: list[Box], top: float, bottom: float, unit: str, jpeg: tuple[int, bool]
) -> tuple[list[str], dict[str, _Picture]]:
    """Its operators, and the pictures that they name."""
    (ticks, labels), pictures, operators = depth_ticks(top, bottom, unit), dict[str, _Picture](), ["/Frame Do"]
    for track, box in zip(tracks, boxes, strict=True):
        painter = _PagePainter(pictures, jpeg, box, top, bottom)
        track.paint(painter, ticks)
        operators += [*painter.operators, f"Q 0.6 w {painter.outline} S"]
    for label, level in zip(labels, painter.on_page(np.c_[ticks, ticks])[:, 1], strict=True):
        operators.append(_text(label, _POINTS * boxes[0].left - 2, level - 2.6))
    return operators, pictures


def save_pages(
    path: Path,
    overview: Figure,
    tracks: Sequence[Track],
    span: tuple[float, float],
    unit: str,
    title: str,
    scale: int,
    progress: Progress,
    block: TitleBlock | None = None,
    last: np.ndarray | None = None,
) -> None:
    """Write the `overview`, then pages of its size at 1:`scale` from the top of `span` to its bottom, in metres.

    `last` is a picture for a page of its own.
    """
    width, height = overview.get_size_inches().tolist()
    frame = Figure(figsize=(width, height))
    boxes, length = draw_frame(frame, tracks, unit, title), (height - FRAME_HEIGHT) * INCH * scale
    count = math.ceil((span[1] - span[0]) / length)
    if block:
        left = boxes[0].left
        frame.text(left, height - 0.46, block.running_line(width - left), transform=frame.dpi_scale_trans, size=6.5)
    tops, jpeg = [span[0] + number * length for number in range(count)], _COMPACT if count > _MANY_PAGES else _FINE
    with pikepdf.new() as pdf, _as_pdf(frame) as framed, in_background(_THREADS) as threads:
        pages = threads.map(lambda top: _paint_page(tracks, boxes, top, top + length, unit, jpeg), tops)
        _add_first_page(pdf, overview, block.figure(width) if block else None)
        form = pdf.copy_foreign(framed.pages[0].as_form_xobject())
        font = pdf.make_indirect(Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica))
        for number, (top, (operators, pictures)) in enumerate(zip(tops, pages, strict=True), 1):
            shown = interval_text(top, min(top + length, span[1]), unit)
            caption = f"{shown}    Scale 1:{scale}    Page {number + 1} of {count + 1 + (last is not None)}"
            operators.append(_text(caption, _POINTS * width, _POINTS * (height - 0.32)))
            objects = {"/Frame": form} | {name: picture.stream(pdf) for name, picture in pictures.items()}
            page = pdf.add_blank_page(page_size=(_POINTS * width, _POINTS * height))
            page.Resources = Dictionary(XObject=Dictionary(objects), Font=Dictionary(Plain=font))
            page.Contents = pdf.make_stream("\n".join(operators).encode("ascii"))
            progress("Printing pages", number, count)
        if last is not None:
            _add_picture_page(pdf, last, _POINTS * width, _POINTS * height)
        pdf.save(path, deterministic_id=True)
