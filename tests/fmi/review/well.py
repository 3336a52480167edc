"""A short well in which everything has a known place, for tests of editing."""

import json

import numpy as np

from petro.io.results.write import write_las
from tests.helpers import GRID, disc, rock, table, trace

# Depth, dip and azimuth.
STRONG, SECOND, THIRD, PART = (1000.5, 50, 100), (1001.6, 35, 300), (1002.3, 45, 20), (1001.15, 40, 250)
VUG, PALE_VUG = (1000.9, 200, 0.02), (1002.0, 355, 0.015)  # depth, azimuth and radius
HOLE = "--kind", "conductivity", "--diameter", "216mm", "--rm", "0.05", "--jobs", "1"
MARKUP = '=1+1,"<img src=x onerror=alert(1)></script> $x^$ چاه'


def pixels_and_depth(seed=0, part=0.45):
    """Two whole fractures, most of a third, a `part` of one that is too short to be picked, and two vugs."""
    pixels, depth = rock(3, seed)
    pixels += 900 * trace(depth, *STRONG) + 500 * trace(depth, *SECOND)
    pixels += 150 * trace(depth, *THIRD) * (GRID.theta < 4)
    pixels += 300 * trace(depth, *PART) * (np.abs(GRID.theta - 2) < part)
    pixels[disc(depth, *VUG)], pixels[disc(depth, *PALE_VUG)] = 2000, 450
    return pixels, depth


def write_well(folder, **design):
    """Return the arguments of `fmi run` for it."""
    pixels, depth = pixels_and_depth(**design)
    np.savez(folder / "image.npz", image=pixels, depth=depth)
    write_las(table(np.arange(999, 1004, 0.1524), GR=20, RHOB=2.5, NPHI=0.12), folder / "logs.las")
    (folder / "tops.csv").write_text("NAME,TOP\n<b>Upper</b>,1000.1\nLower,1001.5\n")
    return folder / "image.npz", *HOLE, "--logs", folder / "logs.las", "--tops", folder / "tops.csv"


def on_trace(plane, azimuth):
    depth, dip, direction = plane
    return azimuth, depth + GRID.radius * np.tan(np.radians(dip)) * np.cos(np.radians(azimuth - direction))


def saved_edits(folder):
    return json.loads((folder / "edits.json").read_text(encoding="utf-8"))["edits"]
