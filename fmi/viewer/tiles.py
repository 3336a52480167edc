"""The image cut into tiles at several levels of detail, for the viewer, which gives the grey ones their colours."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path

import cv2
import numpy as np
from matplotlib.colors import to_rgb
from PIL import Image

from fmi.analysis.analyse import Analysis
from fmi.core.filters import count_by_row
from fmi.core.image import ImageLog
from fmi.parallel.processes import available_cores
from fmi.plot.pictures import GAP_COLOUR, LABEL_COLOURS, Stretch, labels_at
from fmi.pores.label import Label
from petro.core.notes import Progress
from petro.core.threads import in_background
from petro.plot.jpeg import as_jpeg

TILE_ROWS = 1024
_FOLDER = "report_files"
_ZOOM_STEP = 4  # between levels
_BATCH_TILES = 3
_MOST_THREADS = 4  # each holds a batch in memory
_FEW_PIXELS, _FEW_COLUMNS = 20_000_000, 180


def tile_strides(rows: int) -> list[int]:
    """How many rows of the image make one row of a tile, at each level."""
    strides = [1]
    while rows > 2 * TILE_ROWS * strides[-1]:
        strides.append(_ZOOM_STEP * strides[-1])
    return strides


def tile_layers(image: ImageLog) -> dict[str, str]:
    """The name of each layer, and the ending of its files."""
    layers = {"static": "jpg", "dynamic": "jpg", "gaps": "png", "mask": "png"}
    return layers | ({"colour": "jpg"} if image.colours is not None else {})


def _jpeg(pixels: np.ndarray, image: ImageLog, stride: int) -> bytes:
    """JPEG's errors show on large pixels. A long well must still be small enough to send."""
    if image.columns < _FEW_COLUMNS:
        return as_jpeg(pixels, 95)
    if image.rows * image.columns < _FEW_PIXELS:
        return as_jpeg(pixels, 90)
    if stride > 1:  # from so far off, half the columns show as much
        pixels = cv2.resize(pixels, (image.columns // 2, len(pixels)), interpolation=cv2.INTER_AREA)
    return as_jpeg(pixels, 70 if stride == 1 else 60)


def _png(indices: np.ndarray, colours: list[str]) -> bytes:
    """Index 0 is transparent, and the others have these colours."""
    picture = Image.fromarray(indices)
    picture.putpalette([round(255 * part) for colour in ("white", *colours) for part in to_rgb(colour)])
    picture.save(file := io.BytesIO(), "PNG", transparency=0, compress_level=3)
    return file.getvalue()


def _grey(shade: np.ndarray) -> np.ndarray:
    """Dark is open. Gaps take their row's mean, as an edge there would cost bytes and ring into the rock."""
    grey, gaps = -shade, shade == 0  # 1 becomes 255, and 0 stays
    mean = count_by_row(grey) / np.maximum(shade.shape[1] - count_by_row(gaps), 1)
    return grey + gaps * mean.astype(np.uint8)[:, None]


def _rows_of(image: ImageLog, stride: int, index: int, tiles: int = 1) -> range:
    return range(index * TILE_ROWS * stride, min((index + tiles) * TILE_ROWS * stride, image.rows), stride)


def mask_tile(analysis: Analysis, stride: int, index: int) -> bytes:
    labels = labels_at(analysis, _rows_of(analysis.image, stride, index))
    colours = [LABEL_COLOURS[label] for label in (Label.VUG, Label.FRACTURE, Label.ARTEFACT)]
    return _png(labels * (labels != Label.NOT_MEASURED), colours)


def make_tiles(analysis: Analysis, stride: int, index: int, count: int = 1) -> dict[str, bytes]:
    """Every layer of `count` tiles from `index` on, by the names of their files."""
    image, rows = analysis.image, _rows_of(analysis.image, stride, index, count)
    part, files = Stretch.of(analysis, rows), dict[str, bytes]()
    for number, start in enumerate(range(0, len(rows), TILE_ROWS), index):
        own = slice(start, start + TILE_ROWS)
        made = {
            "static": _jpeg(_grey(part.static[own]), image, stride),
            "dynamic": _jpeg(_grey(part.dynamic[own]), image, stride),
            "gaps": _png((part.static[own] == 0).view(np.uint8), [GAP_COLOUR]),
            "mask": mask_tile(analysis, stride, number),
        }
        if "colour" in tile_layers(image):
            made["colour"] = _jpeg(image.read_colours(np.array(rows[own])), image, stride)
        files |= {_file_name(image, layer, stride, number): content for layer, content in made.items()}
    return files


def _file_name(image: ImageLog, layer: str, stride: int, index: int) -> str:
    return f"{layer}-{stride}-{index}.{tile_layers(image)[layer]}"


def _with_new_masks(earlier: Path, analysis: Analysis, stride: int, index: int, count: int) -> dict[str, bytes]:
    """As `make_tiles`, from the tiles of the same image in a run; or none if it lacks one."""
    image, files = analysis.image, dict[str, bytes]()
    for number, layer in product(range(tile_count(image.rows, stride))[index : index + count], tile_layers(image)):
        path = earlier / _FOLDER / _file_name(image, layer, stride, number)
        if path.is_symlink() or not path.is_file():
            return {}
        files[path.name] = mask_tile(analysis, stride, number) if layer == "mask" else path.read_bytes()
    return files


def tile_count(rows: int, stride: int) -> int:
    return -(-rows // (TILE_ROWS * stride))


@contextmanager
def writing_tiles(folder: Path, analysis: Analysis, progress: Progress, earlier: Path | None) -> Iterator[None]:
    """Write the tiles on other threads, by the end of the block. `earlier` may be a run of the same image."""
    (folder / _FOLDER).mkdir()

    def write(stride: int, index: int) -> None:
        batch = analysis, stride, index, _BATCH_TILES
        for name, content in ((earlier and _with_new_masks(earlier, *batch)) or make_tiles(*batch)).items():
            (folder / _FOLDER / name).write_bytes(content)

    rows = analysis.image.rows
    with in_background(min(available_cores() - 1, _MOST_THREADS) or 1) as threads:
        batches = [
            threads.submit(write, stride, index)
            for stride in tile_strides(rows)
            for index in range(0, tile_count(rows, stride), _BATCH_TILES)
        ]
        yield
        for done, batch in enumerate(batches, 1):
            batch.result()
            progress("Writing the report", done, len(batches))
