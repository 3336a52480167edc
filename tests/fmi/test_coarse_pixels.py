"""The run says when its pixels are too large for what it looks for, and only then."""

import pytest

from fmi.core.geometry import Grid
from tests.helpers import rock, run


@pytest.mark.parametrize(
    ("step_mm", "columns", "diameter_mm", "expected"),
    [
        (5, 180, 216, []),
        (2.5, 144, 76, []),
        (7.6, 144, 96, ["fractures may be missed"]),
        (5, 56, 216, ["small vugs are missed"]),
        (30, 56, 216, ["PHI_VUG means little", "fractures may be missed"]),
    ],
)
def test_coarse_pixels_are_warned_of(step_mm, columns, diameter_mm, expected):
    grid = Grid(1000, step_mm / 1000, columns, diameter_mm / 2000)
    analysis = run(*rock(1, grid=grid), image={"diameter": f"{diameter_mm}mm"})
    told = [line for line in analysis.image.notes.warnings if "coarse" in line]
    assert all(words in line for words, line in zip(expected, told, strict=True))
