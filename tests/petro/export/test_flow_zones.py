import shutil

import numpy as np
import pytest

from petro import InputError
from tests.exports import export, layers_of, parsed, run_flow
from tests.helpers import rows, table

DEPTH = 1000.05 + 0.1 * np.arange(3000)
STREAK = (DEPTH > 1100.3) & (DEPTH < 1100.9)


def rock(**more):
    usual = {"PHI_MAT": 0.2, "PHI_VUG": 0, "PHI_FRAC": 0, "SW": 0.3, "ROCK_TYPE": np.where(STREAK, 1, 4)}
    return table(DEPTH, **usual | {"PERM": np.where(STREAK, 900, 1)} | more)


def test_a_thin_streak_gets_a_layer_and_nothing_is_lost():
    layers = layers_of(rock(), flow_zones=3)
    assert layers.layering.measured == pytest.approx([1000, 1100.3, 1100.9, 1300])
    assert layers.thickness @ layers.systems["matrix"].along == pytest.approx(0.6 * 900 + 299.4)
    assert layers.thickness @ layers.systems["matrix"].porosity == pytest.approx(60)


def test_fractures_count():
    fractured = (DEPTH > 1200) & (DEPTH < 1210)
    porosity = rock(PERM=1, PHI_FRAC=0.001 * fractured, P32=2 * fractured, APERTURE=0.5)
    assert layers_of(porosity, flow_zones=3).layering.measured == pytest.approx([1000, 1200, 1210, 1300])


def test_no_zone_crosses_a_top():
    tops = [("A", 1000, 1050.02), ("B", 1060, 1300)]
    layering = layers_of(rock(), tops=tops, flow_zones=4).layering
    assert layering.measured == pytest.approx([1000, 1050.02, 1060, 1100.3, 1100.9, 1300])
    assert layering.names == ["A 1", "between tops", "B 1", "B 2", "B 3"]
    with pytest.raises(InputError, match="the tops make 2"):
        layers_of(rock(), tops=tops, flow_zones=1)


def test_decks_get_a_table_for_each_rock_type(tmp_path):
    out = export(tmp_path, rock(), "--format", "eclipse", "--flow-zones", 3)
    assert [row["rock_type"] for row in rows(out / "layers.csv")] == ["4", "1", "4"]
    assert "SATNUM\n  4 1 4 3*6 /" in (out / "regions.inc").read_text()
    deck = parsed(
        (export(tmp_path, rock(), "--format", "opm", "--flow-zones", 3, name="opm") / "MODEL.DATA").read_text()
    )
    assert deck["SATNUM"].get_int_array()[::25].tolist() == [4, 4, 6, 1, 1, 6, 4, 4, 6]


@pytest.mark.skipif(not shutil.which("flow"), reason="OPM Flow is not on the path")
def test_the_deck_runs(tmp_path):
    produced, _ = run_flow(export(tmp_path, rock(), "--format", "opm", "--flow-zones", 3))
    assert produced["FOPT"][-1] > 0
