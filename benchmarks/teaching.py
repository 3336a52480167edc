"""Whether a convention that is taught on 3 m of one image is followed on another.

usage: python -m benchmarks.teaching [--strips FOLDER] [--pairs N] [--first-seed N]
"""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter, label

from benchmarks.reference_data import run_file
from benchmarks.scoring import near
from fmi import Analysis, ImageLog, Label, Settings, WellDesign, analyse, make_well
from fmi.editing.examples import examples_of
from fmi.io.edits import Edits, Relabel, SignOff, write_edits
from fmi.io.learned import learned_text
from fmi.learning.teaching import teach
from fmi.pores.corrections import Mark
from fmi.review.features import features_between
from petro import InputError

_STEP, _RADIUS, _LENGTH = 0.00254, 0.108, 3.0  # metres
_CELL = 0.14  # metres: one feature is drawn to each, so that few touch
Shape = Callable[[np.ndarray, np.random.Generator], tuple[np.ndarray, np.ndarray]]


# Each is given places as x + iz about its middle, and gives its mask and how dark it makes the rock, from -1 to 1.
def vug(place: np.ndarray, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    place = place * np.exp(1j * rng.uniform(0, 7))
    place = place.real / rng.uniform(1, 1.5) + 1j * place.imag
    mask = np.abs(place) < rng.uniform(0.005, 0.014) * (1 + 0.2 * np.cos(3 * np.angle(place) + rng.uniform(0, 7)))
    return mask, mask * rng.uniform(0.85, 1)


def lens(place: np.ndarray, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    place, height = place * np.exp(1j * rng.normal(0, 0.1)), rng.uniform(0.004, 0.008)
    mask = np.hypot(place.real / rng.uniform(2.5, 5), place.imag) < height
    return mask, mask * rng.uniform(0.85, 1)


def rimmed(place: np.ndarray, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    mask, dark = vug(place, rng)
    return mask, np.where(mask, dark, -rng.uniform(0.3, 0.5) * near(mask, 3))


def _line(place: np.ndarray, rng: np.random.Generator, degrees: float) -> tuple[np.ndarray, np.ndarray]:
    place = place * np.exp(-1j * np.radians(degrees))
    mask = (np.abs(place.real) < rng.uniform(0.04, 0.06)) & (np.abs(place.imag) < rng.uniform(0.0018, 0.003))
    return mask, mask * rng.uniform(0.8, 1)


def dash(place: np.ndarray, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    return _line(place, rng, rng.uniform(50, 72))


def crack(place: np.ndarray, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    return _line(place, rng, rng.uniform(105, 150))


CONVENTIONS = {
    "flat lenses are clay": (lens, "matrix"),
    "rimmed spots are pyrite": (rimmed, "matrix"),
    "dashes that lean one way are induced": (dash, "artefact"),
}


class Drawn(NamedTuple):
    image: ImageLog
    masks: list[np.ndarray]  # of the convention's features, the vugs and the cracks


def draw(rock: ImageLog, shape: Shape, seed: int) -> Drawn:
    """To each 3 m, about 25 of this shape, 40 vugs and 12 cracks."""
    rng, pixels, grid = np.random.default_rng(seed), rock.pixels[:], rock.grid(_RADIUS)
    dark, masks, girth = np.zeros(pixels.shape), np.zeros((3, *pixels.shape), bool), grid.arc * grid.columns
    for down in np.arange(rock.top + _CELL, rock.bottom - _CELL / 2, _CELL):
        rows = np.abs(rock.depth - down) < _CELL
        for aside in np.arange(4) * girth / 4 + rng.uniform(0, girth):
            kind = rng.choice(3, p=[0.33, 0.52, 0.15])
            place = (grid.theta * grid.radius - aside) % girth - girth / 2
            place = place + 1j * (rock.depth[rows, None] - down - rng.uniform(-0.02, 0.02))
            mask, own = (shape, vug, crack)[kind](place, rng)
            masks[kind, rows] |= mask
            dark[rows] += own
    dark = gaussian_filter(dark.clip(-1, 1), 0.8, mode=("nearest", "wrap"))
    if rock.kind == "picture":
        pixels = pixels - dark * np.where(dark > 0, pixels - np.nanmin(pixels), np.nanmax(pixels) - pixels)
    else:
        pixels = np.where(dark > 0, pixels + 3000 * dark**2, pixels * np.exp(3 * dark))
    return Drawn(ImageLog(pixels, rock.depth, rock.kind), list(masks))


def run(image: ImageLog, **files: Path) -> Analysis:
    return analyse(image, Settings(image={"diameter": f"{2 * _RADIUS}m"}, picks=files))


def review(analysis: Analysis, mask: np.ndarray, name: str) -> Edits:
    """As a user would who relabels the features on the mask, and signs off."""
    image, edits, mask = analysis.image, [], near(mask, 1)
    for feature in features_between(analysis, image.top, image.bottom):
        outlines = [np.array(one) * [np.pi / 180, 1] for one in feature["outlines"]]
        area = Mark(0, Label.VUG, 0, 0, outlines).area(analysis.grid, image.rows)
        if mask[area].mean() > 0.5:
            edits.append(Relabel(action="relabel", outlines=feature["outlines"], was=feature["label"], label=name))
    return Edits(edits=[*edits, SignOff(action="sign_off", top=image.top - _STEP, bottom=image.bottom + _STEP)])


def are_pore(analysis: Analysis, mask: np.ndarray) -> np.ndarray:
    """For each feature of the mask, whether a third of what was measured of it is called pore."""
    labels, features = analysis.labels[:], label(mask, np.ones((3, 3)))[0].ravel()
    pore, seen = (np.bincount(features, one.ravel())[1:] for one in (np.isin(labels, (1, 2)), labels != 255))
    return pore > seen / 3


def score(rocks: list[ImageLog], shape: Shape, name: str, seed: int) -> dict[str, float]:
    """Counts of the second rock's features that are pore, before and after the first has taught."""
    first, second = (draw(rock, shape, 2 * seed + number) for number, rock in enumerate(rocks))
    with tempfile.TemporaryDirectory() as folder:
        edits, learned = Path(folder) / "edits.json", Path(folder) / "learned.json"
        write_edits(edits, review(run(first.image), first.masks[0], name))
        before = after = run(second.image)
        try:
            learned.write_text(learned_text(*teach(examples_of(run(first.image, edits_file=edits))), [], []))
            after = run(second.image, learned_file=learned)
        except InputError as refusal:
            print(refusal)
    counts = {"refused": float(after is before)}
    for kind, mask in zip(("taught", "vugs", "cracks"), second.masks, strict=True):
        was, now = are_pore(before, mask), are_pore(after, mask)
        counts |= {f"{kind} before": was.sum(), f"{kind} after": (was & now).sum()}
    return counts


def synthetic_rock(seed: int) -> ImageLog:
    well = make_well(WellDesign(length=_LENGTH, seed=seed, vug_porosity=0.01))
    return ImageLog(well.image, well.depth, "conductivity")


def real_rock(strips: Path, number: int) -> ImageLog:
    """Two quiet strips, one above the other."""
    names = pd.read_csv(strips / "strips.csv").query("kind == 'quiet'")["name"].tolist()
    paths = [strips / f"{names[(2 * number + part) % len(names)]}.png" for part in (0, 1)]
    pixels = np.vstack([run_file(path, top="0m", bottom="1.5m", diameter="8.5in").image.pixels[:] for path in paths])
    return ImageLog(pixels, _STEP * np.arange(len(pixels)), "picture")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--strips", type=Path)
    parser.add_argument("--pairs", type=int, default=8)
    parser.add_argument("--first-seed", type=int, default=100)
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.pairs)
    make = (lambda number: real_rock(arguments.strips, number)) if arguments.strips else synthetic_rock
    pairs = {seed: [make(seed), make(seed + 5)] for seed in seeds}
    for convention, (shape, name) in CONVENTIONS.items():
        counts = pd.DataFrame([score(rocks, shape, name, seed) for seed, rocks in pairs.items()])
        print(f"{convention}: refused in {counts['refused'].sum():.0f} of {len(counts)} pairs")
        for kind in ("taught", "vugs", "cracks"):
            before, after = counts[f"{kind} before"], counts[f"{kind} after"]
            print(
                f"  of {before.sum()} {kind} that were pore, {after.sum() / before.sum():.1%} stay so; "
                f"by pair {(after / before).min():.0%} to {(after / before).max():.0%}"
            )


if __name__ == "__main__":
    main()
