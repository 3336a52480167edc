"""Small wells for the tests of `petro export`."""

import subprocess

import numpy as np
import pytest

from petro import Settings
from petro.export.layers import make_layers
from petro.io.results.write import write_curves
from tests.helpers import command, table

DEPTH = 1000.25 + 0.5 * np.arange(8)  # rock from 1000 to 1004 m


def rock(**changes):
    usual = {"PHI_MAT": [0.1] * 4 + [0.2] * 4, "PHI_VUG": 0.02, "PHI_FRAC": 0.001, "PERM": [1, 100] * 4}
    usual |= {"P32": 2, "APERTURE": 0.5, "SW": [0.5] * 4 + [0.2] * 4}
    return table(DEPTH, **{name: values for name, values in (usual | changes).items() if values is not None})


def layers_of(porosity, notes=None, tops=(), survey=None, **options):
    return make_layers(porosity, Settings(export=options), notes, tops=tops, survey=survey)


def export(folder, porosity, *flags, name="out"):
    write_curves(porosity, folder / "porosity")
    command("petro", "export", folder / "porosity.las", "-o", folder / name, "--no-plots", *flags)
    return folder / name


def parsed(text):
    return pytest.importorskip("opm.io.parser").Parser().parse_string(text)


def values(deck, keyword):
    return np.array(deck[keyword].get_raw_array())


def one_set(dip, azimuth, k=100.0, p32=2.0):
    """The tensor curves of parallel fractures, written out by hand with X east, Y north and Z down."""
    dip, azimuth = np.radians([dip, azimuth])
    n = {"X": np.sin(dip) * np.sin(azimuth), "Y": np.sin(dip) * np.cos(azimuth), "Z": -np.cos(dip)}
    pairs = ("XX", "YY", "ZZ", "XY", "XZ", "YZ")
    curves = {f"PERM_FRAC_{a}{b}": k * ((a == b) - n[a] * n[b]) for a, b in pairs}
    return curves | {f"P32_{a}{b}": p32 * n[a] * n[b] for a, b in pairs} | {"P32": p32, "SIGMA": 4 * p32**2}


def run_flow(folder, name="MODEL"):
    """The summary and the INIT file."""
    results = pytest.importorskip("opm.io.ecl")
    arguments = ["flow", f"{name}.DATA", "--threads-per-process=1"]
    subprocess.run(arguments, cwd=folder, check=True, capture_output=True, timeout=300)
    return results.ESmry(str(folder / f"{name}.SMSPEC")), results.EclFile(str(folder / f"{name}.INIT"))
