"""With any one setting or unit wrong by a factor of 1,000, results are possible, or the run warns or refuses."""

import numpy as np
import pytest
from pydantic import ValidationError

import fmi
import petro
from benchmarks.log_screening import readings
from petro.io.results.write import write_las
from tests.helpers import rock, trace

SETTINGS = {
    "water": {"rw": 0.05, "rw_temperature_c": 25.0},
    "temperature": {"gradient_c_per_km": 30.0},
    "shale": {"gr_clean": 12.0, "gr_shale": 110.0, "dt_shale": 90.0, "rhob_shale": 2.5, "nphi_shale": 0.33},
    "borehole": {"bit_size": 8.5},
}
UNITS = {
    "GR": "gAPI",
    "RHOB": "g/cm3",
    "NPHI": "v/v",
    "PEF": "b/e",
    "DT": "us/ft",
    "DTS": "us/ft",
    "RT": "ohm.m",
    "CALI": "in",
}
POSSIBLE = {
    "PHIT": (0, 0.6), "PHI_VUG": (0, 0.6), "PHI_FRAC": (0, 0.1), "M": (1, 8), "SW": (0.005, 1), "PERM": (0, 1e6),
    "TEMP": (-20, 400), "RW": (0.002, 50), "WASHOUT": (0, 1000), "MUDCAKE": (0, 100), "POISSON": (0, 0.5),
    "APERTURE": (0, 20),
}  # fmt: skip
NUMBERS = [
    (section, key, value)
    for section, values in petro.Settings(**SETTINGS).model_dump(exclude={"zones", "export", "rockphysics"}).items()
    for key, value in (values | SETTINGS.get(section, {})).items()
    if isinstance(value, float) and value
]


def outcome(make):
    """The curves that are impossible, and the gist of each warning; None if it is refused."""
    notes = petro.Notes()
    try:
        curves = make(notes)
    except (petro.InputError, ValidationError):
        return None
    odd = [
        name
        for name, (low, high) in POSSIBLE.items()
        if np.mean((curves.get(name) < low) | (curves.get(name) > high)) > 0.05
    ]
    return odd, {"".join(filter(str.isalpha, text)) for text in notes.warnings}


def of_logs(folder, sections, **factors):
    rng = np.random.default_rng(0)
    pores = rng.uniform(0.08, 0.25, 100)
    logs = readings(calcite=1 - pores, water=pores) | {"GR": rng.normal(20, 2, 100), "CALI": rng.normal(8.6, 0.02, 100)}
    logs |= {"DTS": 1.9 * logs["DT"], "RT": 0.2 / pores**2}
    curves = {name: petro.Curve(values * factors.get(name, 1), UNITS[name]) for name, values in logs.items()}
    write_las(petro.LogTable(factors.get("depth", 1) * (2000 + 0.15 * np.arange(100)), curves), folder / "logs.las")

    def make(notes):
        settings = petro.Settings(**sections)
        return petro.evaluate(petro.read_logs(folder / "logs.las", settings, notes), None, settings, notes).curves

    return outcome(make)


def is_told(right, wrong):
    assert not right[0]
    return wrong is None or not wrong[0] or bool(wrong[1] - right[1])


@pytest.mark.parametrize("factor", [1000, 0.001])
def test_a_log_run(tmp_path, factor):
    right = of_logs(tmp_path, SETTINGS)
    wrong = {name: of_logs(tmp_path, SETTINGS, **{name: factor}) for name in [*UNITS, "depth"]}
    for section, key, value in NUMBERS:
        wrong[key] = of_logs(tmp_path, SETTINGS | {section: SETTINGS.get(section, {}) | {key: value * factor}})
    assert {name: one[0] for name, one in wrong.items() if not is_told(right, one)} == {}
    assert any(one and one[0] for one in wrong.values())


def of_image(gain=1, rm=0.05, diameter=0.216, **fractures):
    pixels, depth = rock(1)
    pixels += 900 * trace(depth, 1000.5, 40, 100)

    def make(notes):
        settings = fmi.Settings(image={"diameter": f"{diameter}m", "rm": rm}, fractures=fractures)
        analysis = fmi.analyse(fmi.ImageLog(gain * pixels, depth, "conductivity"), settings, notes=notes)
        assert (analysis.traces["aperture_mm"] <= 1.001 * analysis.traces["width_mm"]).all()
        return analysis.curves

    return outcome(make)


def test_an_image_run():
    right, options = of_image(), fmi.Settings().fractures
    for name, value in {"gain": 1, "rm": 0.05, "diameter": 0.216, "luthi_c": options.luthi_c}.items():
        assert all(is_told(right, of_image(**{name: value * factor})) for factor in (1000, 0.001)), name
    assert any("Checkrm" in text for text in of_image(rm=50)[1] - right[1])
    assert not any("Checkrm" in text for text in right[1])
