"""A log printed at a true scale, as PDF pages.

matplotlib takes most of a second a page, and a well has hundreds. So it draws the frame once, and each page's
curves and images are written as PDF operators over that.
"""

import io
import math
import tempfile
from collections.abc import Callable, Sequence
from contextlib import closing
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
from petro.plot.painter import Box, Painter, Style, end_to_end, unbroken_runs
from petro.plot.pdf_streams import EarlierImages, Place, Stream, StreamFile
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


class _Pictures(NamedTuple):
    """How the pictures of a log's pages are made."""

    jpeg: tuple[int, bool]
    earlier: EarlierImages

    def of(self, rgb: np.ndarray) -> Stream:
        # Each pixel of a coarse image is large on the page, and so would JPEG's errors be.
        return Stream.of_image(rgb, self.jpeg if rgb.size > _LOSSLESS_BYTES else None)


class _PagePainter(Painter):
    def __init__(self, pictures: dict[str, Stream], maker: _Pictures, box: Box, top: float, bottom: float):
        super().__init__(box, top, bottom)
        self._pictures, self._maker = pictures, maker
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
        if paths and (runs := unbroken_runs(end_to_end(paths))):
            self.operators.append(f"{_colour(colour)} RG {width:.2f} w {_DASHES[style]} 0 d {self._path(runs)}S")

    def fill(self, polygons: Sequence[np.ndarray], colour: str) -> None:
        if polygons:
            self.operators.append(f"{_colour(colour)} rg {self._path(polygons)}f")

    def image(self, name: str, rgb: Callable[[], np.ndarray], top: float, bottom: float) -> None:
        name = f"/{name}"
        self._pictures[name] = self._maker.earlier.get(name) or self._maker.of(rgb())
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


def _add_first_page(pdf: pikepdf.Pdf, overview: pikepdf.Pdf, head: Figure | None) -> None:
    """The overview is at no set scale, so it shrinks to make room for the head."""
    *_, width, height = map(float, overview.pages[0].mediabox)
    page, foot = pdf.add_blank_page(page_size=(width, height)), height - _POINTS * (head.get_figheight() if head else 0)
    parts = (
        (Name.Head, _as_pdf(head) if head else None, (0, foot, width, height)),
        (Name.Overview, overview, (0, 0, width, foot)),
    )
    for name, part, place in parts:
        if part is not None:
            with part:  # `add_overlay` would name it at random, and so no two runs' files agree
                form = pdf.copy_foreign(part.pages[0].as_form_xobject())
                page.add_resource(form, Name.XObject, name)
                page.contents_add(page.calc_form_xobject_placement(form, name, Rectangle(*place), allow_expand=True))
                page.contents_coalesce()


class _Page(NamedTuple):
    operators: list[str]
    pictures: dict[str, Stream]  # by the names that those use


def _picture_page(rgb: np.ndarray, width: float, height: float) -> _Page:
    scale = _POINTS * min(width / rgb.shape[1], height / rgb.shape[0])
    operator = f"{scale * rgb.shape[1]:.2f} 0 0 {scale * rgb.shape[0]:.2f} 0 0 cm /Picture Do"
    return _Page([operator], {"/Picture": Stream.of_image(rgb)})


def _log_page(
    tracks: Sequence[Track], boxes: list[Box], top: float, bottom: float, unit: str, maker: _Pictures
) -> _Page:
    (ticks, labels), page = depth_ticks(top, bottom, unit), _Page(["/Frame Do"], {})
    for track, box in zip(tracks, boxes, strict=True):
        painter = _PagePainter(page.pictures, maker, box, top, bottom)
        track.paint(painter, ticks)
        page.operators.extend([*painter.operators, f"Q 0.6 w {painter.outline} S"])
    for label, level in zip(labels, painter.on_page(np.c_[ticks, ticks])[:, 1], strict=True):
        page.operators.append(_text(label, _POINTS * boxes[0].left - 2, level - 2.6))
    return page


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
    earlier: Path | None = None,
) -> None:
    """Use up the `overview`, then write pages of its size at 1:`scale` from the top of `span` to its bottom, in metres.

    `last` is a picture for a page of its own. `earlier` is a print whose named images still hold.
    """
    width, height = overview.get_size_inches().tolist()
    first, frame = _as_pdf(overview), Figure(figsize=(width, height))
    overview.clear()  # a long well's takes much memory
    boxes, length = draw_frame(frame, tracks, unit, title), (height - FRAME_HEIGHT) * INCH * scale
    count = math.ceil((span[1] - span[0]) / length)
    if block:
        left = boxes[0].left
        frame.text(left, height - 0.46, block.running_line(width - left), transform=frame.dpi_scale_trans, size=6.5)

    def paint(number: int) -> _Page:
        if last is not None and number == count:
            return _picture_page(last, width, height)
        top = span[0] + number * length
        page = _log_page(tracks, boxes, top, top + length, unit, _Pictures(jpeg, known))
        shown = interval_text(top, min(top + length, span[1]), unit)
        caption = f"{shown}    Scale 1:{scale}    Page {number + 2} of {total + 1}"
        page.operators.append(_text(caption, _POINTS * width, _POINTS * (height - 0.32)))
        return page

    total, pages, jpeg = count + (last is not None), [], _COMPACT if count > _MANY_PAGES else _FINE
    with closing(EarlierImages(earlier)) as known, tempfile.TemporaryFile() as file, in_background(_THREADS) as threads:
        streams = StreamFile(file)
        for operators, pictures in threads.map(paint, range(total)):
            named = {name: streams.add(picture) for name, picture in pictures.items()}
            pages.append((streams.add(Stream.of_operators(operators)), named))
            progress("Printing pages", len(pages), total)
        with streams.finished() as pdf:
            _add_first_page(pdf, first, block.figure(width) if block else None)
            _add_framed_pages(pdf, frame, pages)
            pdf.save(path, deterministic_id=True)


def _add_framed_pages(pdf: pikepdf.Pdf, frame: Figure, pages: list[tuple[Place, dict[str, Place]]]) -> None:
    """Each is given by the places of its operators and pictures."""
    with _as_pdf(frame) as framed:
        form = pdf.copy_foreign(framed.pages[0].as_form_xobject())
        font = pdf.make_indirect(Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica))
        for operators, pictures in pages:
            objects = {"/Frame": form} | {name: pdf.get_object(place) for name, place in pictures.items()}
            page = pdf.add_blank_page(page_size=tuple((_POINTS * frame.get_size_inches()).tolist()))
            page.Resources = Dictionary(XObject=Dictionary(objects), Font=Dictionary(Plain=font))
            page.Contents = pdf.get_object(operators)
