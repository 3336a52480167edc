"""Writing a synthetic well of any length without holding it in memory."""

import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from fmi.io.read import read_image
from fmi.settings import Settings
from fmi.synthetic.well import WellDesign, make_well
from petro.core.logs import Curve, LogTable
from petro.io.results.write import write_las

_PIECE = WellDesign(length=12.0, top=3000.0)
_DIFFERENT_PIECES = 5
_MOST_CONDUCTIVE = 60_000  # mS/m, which half precision still holds
_ROUGH = replace(
    _PIECE, joints_per_m=4, cracks_per_m=4, enlarged_per_m=1, caverns_per_m=1, stylolites_per_m=1, nodules_per_m=0.8,
    cross_beds_per_m=1.6, drilling_marks=True, pad_depth_error=0.012, pad_gain=0.3, texture=0.16,
)  # fmt: skip
ROCKS = {"usual": _PIECE, "rough": _ROUGH, "fractured": replace(_PIECE, open_per_m=10), "noise": _PIECE}


def stacked_strips(folder: Path) -> np.ndarray:
    """The real strips of a folder, one below another, with high being conductive."""
    settings = Settings.model_validate({"image": {"top": "0m", "bottom": "1.2m", "diameter": "8.5in"}})
    return 255 - np.vstack([read_image(path, settings).pixels[:] for path in sorted(folder.glob("*.png"))])


class LongWell:
    """A few 12 m wells, repeated end to end and turned a little each time. `real` pixels replace their images."""

    def __init__(self, length: float, rock: str = "usual", real: np.ndarray | None = None) -> None:
        self.rock, self._real = rock, real
        self.pieces = [make_well(replace(ROCKS[rock], seed=seed)) for seed in range(_DIFFERENT_PIECES)]
        self.count = round(length / _PIECE.length)
        self.depth = _PIECE.top + _PIECE.step * np.arange(self.count * len(self.pieces[0].depth))

    def image(self, index: int) -> np.ndarray:
        if self._real is not None:
            rows = len(self.pieces[0].depth)
            return self._real.take(index * rows + np.arange(rows), axis=0, mode="wrap")
        image = np.roll(self.pieces[index % _DIFFERENT_PIECES].image, 7 * index, axis=1)
        if self.rock == "noise":
            noise = np.random.default_rng(index).standard_normal(image.shape, np.float32)
            return np.where(np.isnan(image), image, 200 * np.exp(0.5 * noise))
        return np.minimum(image, _MOST_CONDUCTIVE)

    def write_npz(self, path: Path) -> None:
        header = {"descr": "<f2", "fortran_order": False, "shape": (len(self.depth), _PIECE.columns)}
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            with archive.open("image.npy", "w", force_zip64=True) as file:
                np.lib.format.write_array_header_1_0(file, header)
                for index in range(self.count):
                    file.write(self.image(index).astype("<f2").tobytes())
            with archive.open("depth.npy", "w") as file:
                np.save(file, self.depth)

    def write_dlis(self, path: Path) -> None:
        from tests.dlis_files import TENTH_INCH, write_dlis

        image = np.nan_to_num(np.concatenate([self.image(index) for index in range(self.count)]), nan=-9999)
        frame = {"TDEP": (self.depth[::-1] / TENTH_INCH, "0.1 in"), "ARRAY_WBI_IMGCAL": (image[::-1], "mS/m")}
        write_dlis(path, [frame])

    def write_logs(self, path: Path) -> None:
        depth = np.arange(self.depth[0], self.depth[-1], 0.1524)
        piece, offset = np.divmod(depth - _PIECE.top, _PIECE.step * len(self.pieces[0].depth))
        curves = {}
        for name, curve in self.pieces[0].logs.curves.items():
            each = [np.interp(_PIECE.top + offset, one.logs.depth, one.logs[name]) for one in self.pieces]
            curves[name] = Curve(np.choose(piece.astype(int) % _DIFFERENT_PIECES, each), curve.unit)
        write_las(LogTable(depth, curves, well="SYNTHETIC-LONG"), path)
