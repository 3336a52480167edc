import numpy as np

from benchmarks.snapshot import STORED, WELLS, changes
from benchmarks.synthetic_accuracy import analyse_well
from fmi import make_well


def test_changes_are_counted_against_the_truth():
    old, new, truth = np.array([[0, 0, 0, 1, 2], [1, 1, 1, 1, 0], [1, 1, 0, 0, 3]])
    assert changes(old, new, truth) == [
        "matrix to vug: 3 pixels, 2 now right and 1 now wrong",
        "fracture to matrix: 1 pixels, 0 now right and 0 now wrong",
    ]


def test_the_labels_are_those_of_the_snapshot():
    """Processors differ in their last digits, so a few pixels may. `python -m benchmarks.snapshot` tells more."""
    for name, stored in np.load(STORED).items():
        assert (analyse_well(make_well(WELLS[name])).labels[:] != stored).mean() < 5e-4, name
