"""The image cut into tiles at several levels of detail, for the viewer."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from matplotlib.colors import to_rgb
from PIL import Image

from fmi.engine.analysis import Analysis
from fmi.pores.labelling import Label
from fmi.qc.pictures import LABEL_COLOURS, Stretch, heat
from petro.core.notes import Progress

TILE_ROWS = 1024
MASK_COLOURS = LABEL_COLOURS | {
    Label.VUG: "#00D8E8",
    Label.ARTEFACT: "#9B6BFF",
}  # orange and yellow are lost on the rock
_ZOOM_STEP = 4  # between levels
_BATCH_ROWS = 4 * TILE_ROWS


def tile_strides(rows: int) -> list[int]:
    """How many rows of the image make one row of a tile, at each level."""
    strides = [1]
    while rows > 2 * TILE_ROWS * strides[-1]:
        strides.append(_ZOOM_STEP * strides[-1])
    return strides


def _write_batch(folder: Path, analysis: Analysis, stride: int, first: int) -> None:
    palette = [round(255 * part) for label in list(Label)[:4] for part in to_rgb(MASK_COLOURS.get(label, "white"))]
    part = Stretch.of_rows(analysis, first, min(first + _BATCH_ROWS * stride, analysis.image.rows) - 1, stride)
    quality = 78 if analysis.image.columns >= 180 else 98  # JPEG's errors show on large pixels
    for start in range(0, len(part.labels), TILE_ROWS):
        tile, name = slice(start, start + TILE_ROWS), f"{stride}-{(first // stride + start) // TILE_ROWS}"
        for layer, level in (("static", part.static), ("dynamic", part.dynamic)):
            Image.fromarray(heat(level[tile])).save(folder / f"{layer}-{name}.jpg", quality=quality, subsampling=0)
        mask = Image.fromarray(part.labels[tile] * (part.labels[tile] != Label.NOT_MEASURED))
        mask.putpalette(palette)
        mask.save(folder / f"mask-{name}.png", transparency=0, compress_level=1)


@contextmanager
def writing_tiles(folder: Path, analysis: Analysis, progress: Progress) -> Iterator[None]:
    """Write the tiles on another thread while the block runs, and wait for them at its end."""
    rows, thread = analysis.image.rows, ThreadPoolExecutor(1)
    try:
        batches = [
            thread.submit(_write_batch, folder, analysis, stride, first)
            for stride in tile_strides(rows)
            for first in range(0, rows, _BATCH_ROWS * stride)
        ]
        yield
        for done, batch in enumerate(batches, 1):
            batch.result()
            progress("Writing the report", done, len(batches))
    finally:
        thread.shutdown(cancel_futures=True)
