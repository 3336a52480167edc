"""A well as it is really logged: in runs that overlap, off the depth of its logs, or in oil-based mud.

usage: python -m benchmarks.as_logged [splices] [depths] [oil]
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd

import petro
from benchmarks.copies import equalised
from benchmarks.scoring import Tally
from benchmarks.synthetic_accuracy import varied_design
from fmi import Analysis, ImageLog, Settings, WellDesign, analyse, make_well
from fmi.commands.demo import well_flags
from fmi.splicing.splice import splice
from fmi.synthetic.well import SyntheticWell
from petro.io.logs.read import read_logs
from petro.io.results.write import write_las
from petro.io.text.scratch import temporary_folder


def _settings(design: WellDesign, **sections: dict) -> Settings:
    return Settings(**sections | {"image": {"diameter": f"{design.diameter}m"} | sections.get("image", {})})


def cut_into_runs(well: SyntheticWell, count: int, kind: str, seed: int) -> tuple[list[ImageLog], np.ndarray]:
    """Runs that share 3 m, each with noise of its own; and the metres and degrees that would put each right."""
    rng, runs, errors = np.random.default_rng(seed), [], np.zeros((count, 2))
    ends = np.linspace(well.depth[0], well.depth[-1], count + 1)
    for number in range(count):
        rows = (well.depth >= ends[number] - 1.5) & (well.depth <= ends[number + 1] + 1.5)
        deep, columns = rng.uniform(-0.5, 0.5) * bool(number), round(rng.uniform(-1, 1) * well.design.columns / 12)
        pixels = np.roll(well.image[rows], columns * bool(number), axis=1) * rng.uniform(0.6, 1.6) ** bool(number)
        pixels = pixels * rng.lognormal(0, 0.03, pixels.shape)
        runs.append(
            ImageLog(equalised(pixels) if kind == "static" else pixels, well.depth[rows] + deep, kind, f"{number}")
        )
        errors[number] = -deep, -columns * bool(number) * 360 / well.design.columns
    return runs, errors


def _figures(analysis: Analysis, well: SyntheticWell) -> np.ndarray:
    (tally := Tally()).add(analysis.picks, well.true_planes, well.true_labels, well.true_labels)
    return np.array([tally.figures()["open F1"], analysis.curves.mean("PHI_VUG")])


def splices(seed: int) -> dict[str, float]:
    well, kind = make_well(replace(varied_design(seed), length=12)), ("conductivity", "static")[seed % 2]
    runs, errors = cut_into_runs(well, 2 + seed // 2 % 2, kind, seed)
    image = splice(runs[::-1], [], petro.Notes())
    uncut = ImageLog(equalised(well.image) if kind == "static" else well.image, well.depth, kind)
    found, whole = (_figures(analyse(one, _settings(well.design)), well) for one in (image, uncut))
    shift, turn = np.abs([(run.depth_shift, run.turn_deg) for run in image.runs] - errors).max(axis=0)
    return {
        "rows off": shift / image.step,
        "degrees off": turn,
        "F1 less uncut": found[0] - whole[0],
        "vugs over uncut": found[1] / whole[1],
    }


def logs_of(well: SyntheticWell, settings: Settings) -> petro.LogTable:
    """Named by their roles, as from a file."""
    with temporary_folder() as folder:
        write_las(well.logs, folder / "logs.las")
        return read_logs(folder / "logs.las", settings)


def depths(seed: int) -> dict[str, float]:
    well = make_well(WellDesign(seed=seed, length=60, columns=120, step=0.005))
    flags = well_flags(well.design) | {"merge.match_depths": True}
    settings, swing = petro.load_settings(Settings, flags=flags), 0.4 * (seed % 4 < 3)
    error = swing * (np.sin((well.depth - well.depth[0]) / (8 + seed) + seed) + 0.5)
    even, logs = (
        np.arange(well.depth[0] + error[0], well.depth[-1] + error[-1], well.design.step),
        logs_of(well, settings),
    )
    rows = np.rint(np.interp(even, well.depth + error, np.arange(len(error)))).astype(int)
    pixels, kind = (equalised(well.image[rows]), "static") if seed % 2 else (well.image[rows], "conductivity")
    analysis = analyse(ImageLog(pixels, even, kind), settings, logs)
    miss = analysis.settings.merge.shift.to_logs(even) - well.depth[rows]
    agreement = petro.evaluate(logs, analysis.curves, analysis.settings).agreement
    return {
        "varies by": np.ptp(error),
        "rms": np.sqrt(np.mean(miss**2)),
        "worst": np.abs(miss).max(),
        "agreement": agreement,
    }


def oil(seed: int) -> dict[str, float]:
    well = make_well(replace(varied_design(seed), oil_based=True))
    pixels, kind = (equalised(well.image), "static") if seed % 2 else (well.image, "conductivity")
    curves = analyse(ImageLog(pixels, well.depth, kind), _settings(well.design, image={"mud": "oil"})).curves
    truth, figures = well.true_curves, {}
    for name in ("PHI_VUG", "PHI_FRAC"):
        high = petro.to_log_resolution(curves.depth, curves[f"{name}_HIGH"], truth.depth)
        figures[f"{name} over truth"] = curves.mean(name) / truth.mean(name)
        figures[f"{name}_HIGH over truth"] = np.nanmean(high) / truth.mean(name)
        figures[f"{name} held"] = np.mean(high[np.isfinite(high)] + 1e-6 >= truth[name][np.isfinite(high)])
    return figures


if __name__ == "__main__":
    for trial, wells in ((splices, 12), (depths, 8), (oil, 12)):
        if trial.__name__ in (sys.argv[1:] or [trial.__name__]):
            print(pd.DataFrame(map(trial, range(wells))).round(3).to_string())
