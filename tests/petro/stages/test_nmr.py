import numpy as np
import pytest

import petro
from tests.dlis_files import write_dlis
from tests.helpers import table

DEPTH = 1000 + 0.25 * np.arange(40)
TIMES = (4, 16, 64, 256, 1024, 4096)
BINS = (0.01, 0.02, 0.03, 0.08, 0.04, 0.01)  # 0.06 is bound, and 0.05 in vugs


def las(folder, names, values, header=""):
    listed = "".join(f"{name}\n" for name in names)
    rows = "".join(f"{depth} {' '.join(map(str, values))}\n" for depth in DEPTH)
    (folder / "nmr.las").write_text(f"~V\nVERS. 2.0:\n~W\nNULL. -999.25:\n~P\n{header}~C\nDEPT.M :\n{listed}~A\n{rows}")
    return folder / "nmr.las"


@pytest.mark.parametrize(
    ("names", "values", "header", "options"),
    [
        ([f"T2_{time}ms.v/v :" for time in TIMES], BINS, "", {}),
        (
            [f"P{k}.pu : T2 bin {time / 2:g}-{time * 2} ms" for k, time in enumerate(TIMES)],
            100 * np.array(BINS),
            "",
            {},
        ),
        ([f"T2_DIST[{k}].v/v :" for k in range(6)], BINS, "T2_MIN.ms 4 :\nT2_MAX.s 4.096 :\n", {}),
        ([f"MPOC0{k}.pu : Cumulative" for k in range(6)], 100 * np.cumsum(BINS), "", {"bin_times_ms": "4,4096"}),
        ([f"X{k}. :" for k in range(6)], BINS, "", {"bins": "X", "bin_times_ms": TIMES}),
    ],
)
def test_t2_bins_in_several_forms(tmp_path, names, values, header, options):
    logs = petro.read_logs(las(tmp_path, names, values, header), petro.Settings(nmr=options))
    assert [logs[name][0] for name in ("PHI_NMR", "BVI", "FFI")] == pytest.approx([0.19, 0.06, 0.13])
    assert logs["T2LM"][0] == pytest.approx(4 ** (72 / 19))
    result = petro.evaluate(logs).curves
    assert [result[name][0] for name in ("PHIT", "PHI_VUG_NMR")] == pytest.approx([0.19, 0.05])
    assert result["PERM"][0] == pytest.approx(1.9**4 * (13 / 6) ** 2)
    assert petro.Flag.UNCALIBRATED_PERM.is_set(result["FLAG"]).all()


def test_a_distribution_in_dlis(tmp_path):
    channels = {"TDEP": (DEPTH, "m"), "T2_DIST": (np.tile(BINS, (40, 1)), "m3/m3")}
    write_dlis(tmp_path / "nmr.dlis", [channels])
    logs = petro.read_logs(tmp_path / "nmr.dlis", petro.Settings(nmr={"bin_times_ms": TIMES}))
    assert logs["PHI_VUG_NMR"] == pytest.approx(0.05)


def test_bins_with_no_times_say_what_they_need(tmp_path):
    path, notes = las(tmp_path, [f"BIN{k}.v/v :" for k in range(6)], BINS), petro.Notes()
    assert list(petro.read_logs(path, notes=notes)) == ["PHI_NMR"]
    assert "nmr.bin_times_ms" in notes.warnings[0]
    with pytest.raises(petro.InputError, match="needs 6 rising times"):
        petro.read_logs(path, petro.Settings(nmr={"bin_times_ms": [1, 2, 3]}))


def test_other_numbered_curves_are_no_bins(tmp_path):
    names = ["GR.API :", *(f"{stem}{k}0.ohmm : Resistivity" for stem in ("AT", "RT2") for k in (1, 2, 3, 6))]
    assert "PHI_NMR" not in petro.read_logs(las(tmp_path, names, [50, *BINS, 0.1, 0.1]))


@pytest.mark.parametrize("model", ["coates", "sdr"])
def test_the_model_that_made_the_core_wins(model):
    porosity, size = np.random.default_rng(1).uniform((0.05, 0.2), (0.3, 8), (40, 2)).T
    ratio, mean = (size, size[::-1]) if model == "coates" else (size[::-1], size)
    logs = table(DEPTH, PHI_NMR=porosity, FFI=porosity * ratio / (1 + ratio), T2LM=mean)
    true = 900 * porosity**3 * size**1.5
    result = petro.evaluate(logs, core=table(DEPTH[::2], PERMEABILITY=true[::2]))
    assert result.settings.permeability.model == model
    assert result.curves["PERM"] == pytest.approx(true, rel=1e-4)


def test_a_real_nmr_log_against_sidewall_cores(data):
    settings = petro.Settings(input={"depth_unit": "ft"})
    core = petro.read_core(data / "nmr" / "sidewall_cores.csv", settings.input)
    fits = petro.evaluate(petro.read_logs(data / "nmr" / "logs.csv", settings), core=core).calibration["whole well"]
    assert fits["permeability_by_coates"]["left_out_rms_log10"] < 0.25
