"""Whether `fmi check` tells the truth: the share of planted vugs that it finds, against that of a well's own vugs.

usage: python -m benchmarks.check_accuracy [WELLS [STRIP.png...]]      with strips, what noise and coarse pixels cost
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.reference_data import run_file
from benchmarks.synthetic_accuracy import analyse_well, varied_design
from fmi import Analysis, ImageLog, Label, Settings, analyse, make_well
from fmi.analysis.analyse import Conditions
from fmi.checking.trials import lay_out_trials, run_trial
from fmi.checking.verdict import reliable_size, series, tally
from fmi.core.filters import label_around
from fmi.synthetic.well import SyntheticWell

_ENOUGH = 30  # vugs of one size
_SAME_SIZE = 1.2  # times larger or smaller


def planted_vugs(analysis: Analysis, length: float) -> np.ndarray:
    """As `series` gives them."""
    conditions = Conditions(analysis.hole, analysis.scale, analysis.settings, analysis.rules)
    outcomes = map(run_trial, lay_out_trials(analysis.image, conditions, length, 0)[1])
    return series(tally(np.concatenate([outcome.results for outcome in outcomes]), []), "vug")


def shares(well: SyntheticWell, length: float = 15) -> pd.DataFrame:
    """By size in mm, where there are enough of both: the share that the check says is found, and the true one."""
    analysis, vug = analyse_well(well), label_around(well.true_labels == Label.VUG)[0].ravel()
    pixels = np.bincount(vug)[1:]
    is_found = 2 * np.bincount(vug, analysis.labels[:].ravel() == Label.VUG)[1:] >= pixels
    diameter, rows = 2000 * np.sqrt(pixels * analysis.grid.step * analysis.grid.arc / np.pi), {}
    for size, planted, found, _ in planted_vugs(analysis, length).T:
        own = (diameter > size / _SAME_SIZE) & (diameter < size * _SAME_SIZE)
        if min(planted, own.sum()) >= _ENOUGH:
            rows[size] = {"said": found / planted, "true": is_found[own].mean()}
    return pd.DataFrame(rows).T


def sizes_in_strip(path: Path) -> dict[str, float]:
    """The diameter in mm from which nine vugs in ten are found."""
    image = run_file(path, top="0m", bottom="1.5m", diameter="8.5in").image
    pixels = image.pixels[:]
    forms = {"as it is": pixels, "half the columns": (pixels[:, :-1:2] + pixels[:, 1::2]) / 2}
    forms["noisy"] = (pixels + np.random.default_rng(0).normal(0, 25, pixels.shape)).clip(0, 255)
    settings = Settings(image={"diameter": "8.5in"})
    found = {name: analyse(ImageLog(one, image.depth, "picture"), settings) for name, one in forms.items()}
    return {name: reliable_size(*planted_vugs(analysis, 12)[:3]) for name, analysis in found.items()}


def main(wells: int, strips: list[Path]) -> None:
    designs = (replace(varied_design(seed), length=8, texture=(0.1, 0.2, 0.35)[seed % 3]) for seed in range(wells))
    if wells:
        table = pd.concat({design.seed: shares(make_well(design)) for design in designs})
        table["error"] = table["said"] - table["true"]
        print(table[table["error"].abs() > 0.1].round(2), table.groupby(level=1).mean().round(2), sep="\n")
        print(f"{(table['error'].abs() <= 0.1).sum()} of {len(table)} are within 0.1")
    if strips:
        print(pd.DataFrame({path.stem: sizes_in_strip(path) for path in strips}).T.round(1))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 20, [Path(name) for name in sys.argv[2:]])
