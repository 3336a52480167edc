"""In oil-based mud a resistive feature may be open or cemented."""

import numpy as np
import pytest

from benchmarks.copies import equalised
from fmi import WellDesign, make_well
from tests.helpers import run


@pytest.mark.parametrize("kind", ["conductivity", "static"])
def test_the_band_runs_from_nothing_to_more_than_the_truth(kind):
    well = make_well(WellDesign(seed=2, length=3, oil_based=True))
    analysis = run(equalised(well.image) if kind == "static" else well.image, well.depth, kind, image={"mud": "oil"})
    curves, truth = analysis.curves, well.true_curves
    assert any("open and cemented" in text for text in analysis.image.notes.warnings)
    assert {pick.class_name for pick in analysis.picks if pick.type == "conductive_fracture"} == {"undetermined"}
    assert np.nanmax([curves["PHI_VUG_LOW"], curves["PHI_FRAC_LOW"]]) == 0
    assert curves.mean("PHI_VUG") == pytest.approx(truth.mean("PHI_VUG"), rel=0.2)
    assert all(curves.mean(f"{name}_HIGH") > truth.mean(name) for name in ("PHI_VUG", "PHI_FRAC"))


def test_an_echo_is_lost_only_in_what_is_open_whatever_the_mud(well):
    analysis = run(255 - equalised(well.image), well.depth, "amplitude", image={"mud": "oil"})
    assert not any("open and cemented" in text for text in analysis.image.notes.warnings)
    assert analysis.curves.mean("PHI_VUG_LOW") > 0
