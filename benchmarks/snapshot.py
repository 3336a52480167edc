"""What a change did to the labels of a few synthetic wells, against those stored in snapshot.npz.

usage: python -m benchmarks.snapshot [--store]
"""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.synthetic_accuracy import analyse_well
from fmi import Label, WellDesign, make_well

STORED = Path(__file__).with_name("snapshot.npz")
_SHORT = WellDesign(length=3.0, columns=256)
WELLS = {
    "plain": replace(_SHORT, seed=1),
    "damaged": replace(_SHORT, seed=2, damage=True, tool_faults=True, pad_gain=0.2),
    "cracked": replace(_SHORT, seed=3, joints_per_m=3, cracks_per_m=3, stylolites_per_m=1, vug_porosity=0.01),
    "dissolved": replace(_SHORT, seed=4, caverns_per_m=1, enlarged_per_m=0.4, open_per_m=0.4),
}


def changes(old: np.ndarray, new: np.ndarray, truth: np.ndarray) -> list[str]:
    """A line for each way in which pixels changed their label, with how many of them became right and wrong."""
    lines = []
    for before, after in np.unique(np.c_[old[old != new], new[old != new]], axis=0).tolist():
        true = truth[(old == before) & (new == after)]
        lines.append(
            f"{Label(before).name.lower()} to {Label(after).name.lower()}: {len(true)} pixels, "
            f"{(true == after).sum()} now right and {(true == before).sum()} now wrong"
        )
    return lines


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--store", action="store_true", help="keep today's labels as the snapshot")
    arguments, today = parser.parse_args(), {}
    for name, design in WELLS.items():
        well = make_well(design)
        today[name] = np.asarray(analyse_well(well).labels)
        if not arguments.store:
            lines = changes(np.load(STORED)[name], today[name], well.true_labels)
            print(f"{name}:", *lines or ["no change"], sep="\n  ")
    if arguments.store:
        np.savez_compressed(STORED, **today)


if __name__ == "__main__":
    main()
