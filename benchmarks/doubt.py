"""Whether the warning that the network is unsure falls on the walls whose porosity is wrong.

usage: python -m benchmarks.doubt
"""

import numpy as np
import pandas as pd

from benchmarks.ablation import analyse_wall
from fmi import Label

_WALLS = 300
_LEAST_PORES = 0.01  # of the wall; an error is not taken relative to less


def score(number: int) -> dict[str, float]:
    analysis, truth = analyse_wall(number)
    labels = analysis.labels[:]
    judged = (labels < Label.ARTEFACT) & (truth != Label.NOT_MEASURED)
    found, true = (np.isin(one[judged], (Label.VUG, Label.FRACTURE)).sum() for one in (labels, truth))
    is_warned = any("unsure" in line for line in analysis.image.notes.warnings)
    return {"warned": is_warned, "error of pore area": abs(found - true) / max(true, _LEAST_PORES * judged.size)}


if __name__ == "__main__":
    print(pd.DataFrame(map(score, range(_WALLS))).groupby("warned").agg(["count", "median"]).round(2))
