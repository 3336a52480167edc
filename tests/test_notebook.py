"""The library as it is used by hand: data frames, figures, and objects that print and iterate."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import fmi
import petro
from fmi.analysis.tables import TABLES
from fmi.commands.write import write_features
from tests.helpers import rock, rows, run

SETTINGS = fmi.Settings(image={"diameter": "8.5in", "rm": 0.05})


@pytest.fixture(scope="module")
def analysis(tmp_path_factory):
    """With rows in every table."""
    design = fmi.WellDesign(seed=1, length=4, columns=180, step=0.004, open_per_m=2.5, damage=True, pad_gain=0.3)
    well = fmi.make_well(design)
    edits = tmp_path_factory.mktemp("edits") / "edits.json"
    edits.write_text('{"format_version": 1, "edits": [{"action": "sign_off", "top": 2500, "bottom": 2501}]}')
    settings = SETTINGS.changed(picks=SETTINGS.picks.changed(edits_file=edits))
    return fmi.analyse(fmi.ImageLog(well.image, well.depth, "conductivity"), settings)


@pytest.fixture(scope="module")
def in_feet(analysis):
    return replace(analysis, image=replace(analysis.image, depth_unit="ft"))


@pytest.fixture(scope="module")
def logs(well_files):
    return petro.read_logs(well_files / "logs.las")


@pytest.mark.parametrize("name", TABLES)
def test_a_frame_is_its_csv_file(analysis, tmp_path, name):
    write_features(tmp_path, analysis)
    frame = analysis.to_pandas(name)
    assert len(frame) > 0
    written = pd.read_csv(
        tmp_path / f"{name}.csv",
        na_values={name: [""] for name in frame if name not in ("comment", "visible_azimuths")},
        keep_default_na=False,
    )
    pd.testing.assert_frame_equal(frame, written, check_dtype=False, rtol=1e-12)


@pytest.mark.parametrize("name", [name for name in TABLES if name not in ("hole_path", "stress")])
def test_an_empty_frame_keeps_its_columns(analysis, name):
    frame = run(*rock(0.5)).to_pandas(name)
    assert len(frame) == 0
    assert list(frame) == list(analysis.to_pandas(name))


def test_frames_are_in_metres_where_files_are_in_feet(in_feet, tmp_path):
    write_features(tmp_path, in_feet)
    frame = in_feet.to_pandas("dips")
    assert frame.attrs["depth_unit"] == "m"
    written = [0.3048 * float(row["depth"]) for row in rows(tmp_path / "dips.csv")]
    np.testing.assert_allclose(frame["depth"], written, rtol=0, atol=1e-4)


def test_an_unknown_table_is_refused(analysis):
    with pytest.raises(petro.InputError, match="Did you mean 'artefacts'"):
        analysis.to_pandas("artifacts")


def test_curves_as_a_frame():
    table = petro.LogTable(np.array([10.0, 11.0]), {"GR": petro.Curve(np.array([20.0, np.nan]), "gAPI")}, "ft")
    frame = table.to_pandas()
    pd.testing.assert_frame_equal(frame, pd.DataFrame({"GR": [20, np.nan]}, pd.Index([10.0, 11.0], name="DEPT")))
    assert frame.attrs == {"depth_unit": "m", "units": {"GR": "gAPI"}}
    frame.loc[10.0, "GR"] = 0
    assert table["GR"][0] == 20


def test_a_table_is_like_a_dict_of_arrays(logs):
    assert list(logs) == list(logs.curves)
    assert len(logs) == len(logs.curves)
    assert dict(logs)["GR"] is logs["GR"]


def test_a_table_with_no_curves_is_still_true():
    assert petro.LogTable(np.arange(3.0))


def test_labels_are_like_an_array(analysis):
    labels = np.asarray(analysis.labels)
    assert (labels.shape, labels.dtype) == ((1000, 180), np.uint8)
    assert len(analysis.labels) == len(list(analysis.labels)) == 1000
    assert np.array(analysis.labels, float).dtype == float
    for index in (7, -1, [4, 2], (3, 4), np.s_[5:50], np.s_[::-3], np.s_[5:9, 10:], np.s_[..., 0], labels == 1):
        np.testing.assert_array_equal(analysis.labels[index], labels[index], strict=True)


def test_objects_print_in_a_line_or_two(analysis, logs, well):
    result = petro.evaluate(logs, analysis.curves)
    inversion = petro.invert_aspect(petro.Rock(76.8, 32, np.full(200, 0.1), 2.25, 2.54), 5000)
    image, pick, empty = analysis.image, analysis.picks[0], logs.rows(logs.depth < 0)
    for one in (analysis, image, pick, analysis.labels, logs, logs.curves["GR"], result, inversion, well, empty):
        assert repr(one).startswith(f"<{type(one).__name__}")
        assert len(repr(one)) < 300
    assert repr(petro.Curve(np.array([0.1, np.nan, 0.3]), "v/v")) == "<Curve: 3 values, 0.1 to 0.3 v/v>"
    assert repr(petro.Curve(np.array([np.nan] * 2), "", "GR")) == "<Curve 'GR': 2 values, all null>"


def test_settings_print_what_is_not_a_default():
    assert repr(fmi.Settings(vugs={"sigmas": 4.5})) == "Settings()"
    assert repr(petro.Settings(shale={"cutoff": 0.4})) == "Settings(shale=Shale(cutoff=0.4))"


def words(figure):
    return {text.get_text() for text in figure.texts}


@pytest.mark.parametrize(
    ("interval", "shown"),
    [((), (2500, 2503.996)), ((2501, 2502), (2501, 2502)), ((0, "8205ft"), (2500, 2500.884))],
)
def test_the_composite_shows_the_interval(analysis, interval, shown):
    figure = fmi.plot_composite(analysis, *interval)
    assert [axes.get_ylim()[::-1] for axes in figure.axes] == [pytest.approx(shown)] * 5
    assert sum(len(axes.images) for axes in figure.axes) == 3


@pytest.mark.parametrize("interval", [(8202, 8205), (2502, 2501)])
def test_an_interval_with_no_image_is_refused(analysis, interval):
    with pytest.raises(petro.InputError, match=r"runs from 2500\.00 to 2504\.00 m"):
        fmi.plot_composite(analysis, *interval)


def test_any_curves_can_be_plotted(analysis, logs):
    results = petro.evaluate(logs, analysis.curves).curves
    assert {"GR (API)", "RHOB (g/cm3)"} <= words(petro.plot_logs(logs))
    assert {"PHIT", "Vugs"} <= words(petro.plot_logs(results))
    assert {"GR (API)", "PHIT"} <= words(petro.plot_logs(results, logs=logs))
    assert set(analysis.curves) <= words(petro.plot_logs(analysis.curves))
    with pytest.raises(petro.InputError, match="nothing to plot"):
        petro.plot_logs(petro.LogTable(logs.depth))


def test_figures_show_themselves_without_pyplot(analysis, logs):
    for figure in (fmi.plot_composite(analysis), petro.plot_logs(logs)):
        assert figure._repr_png_().startswith(b"\x89PNG")


def test_depth_labels_stay_by_their_depths_when_a_notebook_crops(analysis):
    figure, misses = fmi.plot_composite(analysis), []
    label = next(text for text in figure.texts if text.get_text() == "2502")

    def measure(_):
        height = label.get_transform().transform(label.get_position())[1]
        misses.append(height - figure.axes[0].transData.transform((0, 2502))[1])

    figure.canvas.mpl_connect("draw_event", measure)
    figure.savefig(io.BytesIO(), bbox_inches="tight")
    assert misses[-1] == pytest.approx(0, abs=0.01)
