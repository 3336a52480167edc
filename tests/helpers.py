import csv
import json
import os

import numpy as np
from typer.testing import CliRunner

import fmi.cli
import petro.cli
from fmi.analysis.analyse import analyse
from fmi.core.geometry import Grid
from fmi.core.image import ImageLog
from fmi.settings import Settings
from petro.core.errors import InputError
from petro.core.logs import Curve, LogTable

GRID = Grid(top=1000.0, step=0.0025, columns=270, radius=0.108)


def command(program, *arguments, status=0):
    app = {"fmi": fmi.cli.app, "petro": petro.cli.app}[program]
    result = CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def refusal(program, *arguments):
    """The one line that bad input must give."""
    lines = [line for line in command(program, *arguments, status=2).stderr.splitlines() if not line.endswith("%")]
    assert len(lines) == 1
    assert lines[0].startswith("error: ")
    return lines[0]


def rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def curves(path):
    table = rows(path)
    return {name: np.array([float(row[name] or "nan") for row in table]) for name in table[0]}


def summary(folder):
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


def table(depth, **values):
    depth = np.asarray(depth, float)
    return LogTable(
        depth, {name: Curve(np.broadcast_to(curve, depth.shape).astype(float)) for name, curve in values.items()}
    )


def rock(length=2.0, seed=0, grid=GRID):
    """Plain rock of 100 mS/m, and the depth of each row."""
    depth = grid.top + grid.step * np.arange(round(length / grid.step))
    noise = np.random.default_rng(seed).standard_normal((len(depth), grid.columns))
    return (100 * np.exp(0.08 * noise)).astype(np.float32), depth


def below_plane(depth, centre, dip, azimuth, grid=GRID):
    """Each pixel's distance below a plane's trace, measured on the wall at right angles to it."""
    turn = grid.theta - np.radians(azimuth)
    slope = np.tan(np.radians(dip))
    return (depth[:, None] - centre - grid.radius * slope * np.cos(turn)) / np.hypot(1, slope * np.sin(turn))


def trace(depth, centre, dip, azimuth, sigma=0.002, grid=GRID):
    """A bell of height 1 across a plane's trace."""
    return np.exp(-0.5 * (below_plane(depth, centre, dip, azimuth, grid) / sigma) ** 2).astype(np.float32)


def disc(depth, centre, azimuth, radius, grid=GRID):
    across = ((grid.theta - np.radians(azimuth) + np.pi) % (2 * np.pi) - np.pi) * grid.radius
    return np.hypot(depth[:, None] - centre, across) < radius


def run(pixels, depth, kind="conductivity", **sections):
    sections["image"] = {"diameter": "216mm", "rm": 0.05} | sections.get("image", {})
    return analyse(ImageLog(pixels, depth, kind), Settings.model_validate(sections))


def fractures(analysis):
    return [pick for pick in analysis.picks if pick.type != "bed"]


def count_refusals(path, read):
    """Damage a valid file in seeded ways and read it. Any exception but an InputError escapes."""
    original, rng, refused = path.read_bytes(), np.random.default_rng(0), 0
    usual = 10 if b"V1.00RECORD" in original[:20] else 40  # each read of DLIS starts a process
    for trial in range(int(os.environ.get("FMI_PETRO_MUTATIONS", usual))):
        data = bytearray(original)
        at = int(rng.integers(min(len(data), 1500) if trial % 2 else len(data)))
        span = slice(at, at + int(rng.integers(1, 30)))
        match trial % 5:
            case 0:
                del data[at:]
            case 1:
                del data[span]
            case 2:
                data[at:at] = data[span]
            case 3:
                data[at] = rng.integers(256)
            case 4:
                data[at] = rng.choice(list(b',;.\n"~-e9 '))
        path.write_bytes(data)
        try:
            read()
        except InputError:
            refused += 1
    return refused
