"""Figures on real pictures with model-labelled marks, and on another forward model's rough wells.

usage: python -m benchmarks.field_accuracy FOLDER      (docs/accuracy.md lists what the folder holds)
"""

import sys
from pathlib import Path

import numpy as np
from PIL import Image

from benchmarks.copies import equalised
from benchmarks.reference_data import run_file, score_well
from benchmarks.scoring import iou, near
from fmi.analysis.analyse import Analysis, analyse
from fmi.core.image import ImageLog
from fmi.pores.labelling import Label
from fmi.settings import Settings

# The marks: cores, centre lines of two kinds of fracture, and rock with no pores.
_VUG, _OPEN, _INDUCED, _SOUND = 1, 2, 3, 4
_TOLERANCE = 4  # pixels
PICTURES = ("network", "wide_fracture", "induced", "joints", "stripes", "slim_hole", "rough_optical", "vuggy")
ROUGH_WELLS = (
    "bed_bound", "network", "enlarged", "caverns", "stylolites", "cross_beds", "horizontal", "drilling_marks",
    "off_depth_pads",
)  # fmt: skip


def flags_of(folder: Path, name: str) -> dict[str, str]:
    """Those that the folder's images.csv gives a picture."""
    rows = (line.split(",") for line in (folder / "images.csv").read_text(encoding="utf-8").splitlines())
    words = next(flags for own, flags in rows if own == name).split()
    return {key[2:]: value for key, value in zip(words[::2], words[1::2], strict=True)}


def run_picture(folder: Path, name: str) -> Analysis:
    return run_file(folder / f"{name}.png", **flags_of(folder, name))


def score_picture(folder: Path, name: str, analysis: Analysis) -> dict[str, float]:
    labels, marks = analysis.labels[:], np.asarray(Image.open(folder / f"{name}_marks.png"))
    measured = labels != Label.NOT_MEASURED
    on_open, on_induced, on_sound = marks == _OPEN, marks == _INDUCED, (marks == _SOUND) & measured
    is_pore = (labels == Label.VUG) | (labels == Label.FRACTURE)
    hits = {
        "open found": near(labels == Label.FRACTURE, _TOLERANCE)[on_open],
        "open as vug": labels[on_open] == Label.VUG,
        "vug found": labels[marks == _VUG] == Label.VUG,
        "induced found": near(labels == Label.ARTEFACT, _TOLERANCE)[on_induced],
        "induced as pore": is_pore[on_induced],
        "sound as pore": is_pore[on_sound],
        "sound as artefact": labels[on_sound] == Label.ARTEFACT,
        "wall as fracture": labels[measured] == Label.FRACTURE,
    }
    return {figure: float(hit.mean()) for figure, hit in hits.items() if hit.size}


def score_rough_well(folder: Path) -> dict[str, float]:
    level = {"reference": "high-side", "deviation": 88, "hole_azimuth": 40}
    return score_well(folder, orientation=level if folder.name == "horizontal" else {})


def score_unscaled(folder: Path) -> dict[str, float]:
    """A well equalised to 8 bits, with no log to scale it."""
    with np.load(folder / "image.npz") as well:
        image = ImageLog(equalised(well["image"]), well["depth"], "static")
    analysis = analyse(image, Settings.model_validate({"image": {"diameter": "8.5in"}}))
    return {"IoU": iou(analysis.labels[:], np.asarray(Image.open(folder / "true_labels.png")))}


def main(data: Path) -> None:
    def show(name: str, figures: dict[str, float]) -> None:
        print(f"{name}:", ", ".join(f"{key} {value:.3f}" for key, value in figures.items() if not np.isnan(value)))

    for name in PICTURES:
        show(f"{name}.png", score_picture(data / "field", name, run_picture(data / "field", name)))
    for name in ROUGH_WELLS:
        show(name, score_rough_well(data / "rough" / name))
    show("caverns, 8 bits", score_unscaled(data / "rough" / "caverns"))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
