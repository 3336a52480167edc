"""An image much finer than its features is searched on larger pixels, and labelled on its own."""

import numpy as np
import pytest

from fmi.core.geometry import Grid
from fmi.pores.label import Label
from tests.helpers import below_plane, disc, fractures, rock, run, trace

FINE = Grid(
    top=1000.0, step=0.00052, columns=1301, radius=0.108
)  # five rows and four columns to one, with some left over


@pytest.fixture(scope="module")
def fine():
    pixels, depth = rock(0.8, grid=FINE)
    vug = disc(depth, 1000.65, 90, 0.015, FINE)
    pixels += 800 * trace(depth, 1000.3, 50, 200, grid=FINE) + 3000 * vug
    pixels[:, 700:731] = np.nan
    return pixels, depth, vug, run(pixels, depth)


def test_labels_lie_on_the_pixels_of_the_input(fine):
    pixels, depth, vug, analysis = fine
    labels = analysis.labels[:]
    np.testing.assert_array_equal(labels == Label.NOT_MEASURED, np.isnan(pixels))
    assert (vug & (labels == Label.VUG)).sum() > 0.9 * (vug | (labels == Label.VUG)).sum()
    across = below_plane(depth, 1000.3, 50, 200, FINE)
    assert (labels[(np.abs(across) < 0.0005) & np.isfinite(pixels)] == Label.FRACTURE).mean() > 0.95
    assert abs(across[labels == Label.FRACTURE].mean()) < 0.0003


def test_its_figures_are_those_of_the_wall_and_not_of_the_pixels(fine):
    pixels, _, vug, analysis = fine
    (pick,) = fractures(analysis)
    assert (pick.depth, pick.apparent_dip) == (pytest.approx(1000.3, abs=3e-4), pytest.approx(50, abs=0.5))
    assert analysis.vugs["diameter_mm"] == pytest.approx([30], rel=0.05)
    assert analysis.sums["vug"].sum() == pytest.approx(vug.sum(), rel=0.08)
    assert analysis.sums["measured"].sum() == pytest.approx(np.isfinite(pixels).sum(), rel=0.01)
    girth = FINE.arc * np.hypot(1, np.tan(np.radians(50)) * np.sin(FINE.theta)).sum()
    assert analysis.sums["length"].sum() == pytest.approx(girth, rel=0.05)
