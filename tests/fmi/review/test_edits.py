"""What each kind of edit does to the results, against hand calculations."""

import json
import shutil

import numpy as np
import pytest

from fmi.commands.sources import find_sources, with_tables_found
from fmi.core.geometry import Sinusoid
from fmi.io.edits import parse_edits, read_edits, write_edits
from fmi.pores.label import Label
from fmi.review.features import feature_at
from fmi.review.live import LiveWell
from fmi.settings import Settings
from petro.config import load_settings
from petro.core.errors import InputError
from petro.core.flags import Flag
from petro.core.notes import Notes
from tests.fmi.review.well import MARKUP, PALE_VUG, PART, SECOND, STRONG, VUG, on_trace, pixels_and_depth
from tests.helpers import GRID, command, count_refusals, disc, rock, run, summary, trace

WALL = 2 * np.pi * GRID.radius
OPEN = "conductive_fracture"


def as_text(edits):
    return json.dumps({"format_version": 1, "edits": list(edits)})


@pytest.fixture
def edited(tmp_path):
    def analyse(*edits, image=None, **sections):
        (tmp_path / "edits.json").write_text(as_text(edits))
        return run(*image or pixels_and_depth(), picks={"edits_file": tmp_path / "edits.json"}, **sections)

    return analyse


@pytest.fixture(scope="module")
def plain():
    return run(*pixels_and_depth())


def at(analysis, name, depth):
    return analysis.curves[name][np.abs(analysis.curves.depth - depth).argmin()]


def change(plane, **what):
    return {"action": "pick", "at": Sinusoid.of_plane(*plane, GRID.radius), "was": OPEN} | what


def relabel(analysis, azimuth, depth, label):
    feature = feature_at(analysis, azimuth, depth, 0.005)
    return {"action": "relabel", "outlines": feature["outlines"], "was": feature["label"], "label": label}


def test_no_edits_change_nothing(edited, plain):
    same = edited()
    assert np.array_equal(same.labels, plain.labels)
    assert same.to_pandas().equals(plain.to_pandas())


def test_edits_find_their_features_in_another_detection_and_the_rest_are_listed(edited, plain):
    edits = [
        change(STRONG, status="rejected"),
        change(SECOND, comment=MARKUP),
        relabel(plain, VUG[1], VUG[0], "artefact"),
        relabel(plain, PALE_VUG[1], PALE_VUG[0], "matrix"),
        change((STRONG[0] + 0.03, *STRONG[1:]), status="accepted"),
        {"action": "add", "curve": [990, 0.1, 0], "type": "bed"},
    ]
    pixels, depth = pixels_and_depth(seed=1)
    pixels[disc(depth, *PALE_VUG)] = 100
    result = edited(*edits, image=(pixels + 900 * trace(depth, 1000.15, 30, 0), depth))
    assert [(round(pick.depth, 2), pick.comment) for pick in result.picks] == [
        (1000.15, ""),
        (1001.6, MARKUP),
        (1002.3, ""),
    ]
    assert at(result, "P21", STRONG[0]) == at(result, "PHI_VUG", VUG[0]) == len(result.vugs) == 0
    assert [(one.type, round(one.azimuth)) for one in result.artefacts] == [("marked", VUG[1])]
    idle = [text.rpartition(": ")[2] for text in result.image.notes.warnings if "no longer applies" in text]
    assert idle == [
        "no vug is found there now.",
        "no conductive fracture is found there now.",
        "it lies outside the image.",
    ]


def test_paint_across_the_seam_has_the_area_of_its_stroke(edited):
    stroke = {"action": "paint", "stroke": [[340, 1000.2], [20, 1000.2]], "width_mm": 32.5, "label": "vug"}
    result, area = edited(stroke), 0.0325 * WALL / 9 + np.pi * 0.01625**2
    assert result.vugs["area_cm2"][0] == pytest.approx(1e4 * area, rel=0.06)
    for name in ("PHI_VUG_LOW", "PHI_VUG"):  # no cut-off casts doubt on it
        assert at(result, name, 1000.2) == pytest.approx(area / (0.1 * WALL), rel=0.06)


def test_a_painted_trace_is_measured_like_a_found_one(edited, plain):
    (found,) = plain.traces[~plain.traces["planar"]]
    line = [on_trace(PART, azimuth) for azimuth in np.linspace(np.degrees(1.55), np.degrees(2.45), 12)]
    result = edited({"action": "paint", "stroke": line, "width_mm": 6, "label": "fracture"}, traces={"detect": False})
    (painted,) = result.traces[~result.traces["planar"]]
    length = np.hypot(*(np.diff(line, axis=0) * [WALL / 360, 1]).T).sum()
    assert painted["length_mm"] == pytest.approx(1000 * length, rel=0.06)
    assert painted["aperture_mm"] == pytest.approx(found["aperture_mm"], rel=0.15)


def test_relabelling_a_trace_leaves_the_one_that_it_crosses(edited):
    pixels, depth = rock(1)
    pixels += 900 * trace(depth, 1000.5, 10, 0) + 600 * trace(depth, 1000.5, 65, 200) * (np.abs(GRID.theta - 2) < 0.5)
    before = run(pixels, depth)
    after = edited(relabel(before, *on_trace((1000.5, 65, 200), 135), "matrix"), image=(pixels, depth))
    assert (sorted(before.traces["planar"]), list(after.traces["planar"])) == ([False, True], [True])
    assert after.traces["length_mm"][0] == pytest.approx(1000 * WALL, rel=0.06)


def test_relabelling_a_trace_that_has_since_got_a_plane_rejects_that(edited):
    pixels, depth = rock(1)
    pixels += 900 * trace(depth, 1000.5, 10, 0) + 600 * trace(depth, 1000.5, 65, 200) * (np.abs(GRID.theta - 2) < 1)
    without_plane = run(pixels, depth, planes={"least_visible": 0.5})
    after = edited(relabel(without_plane, *on_trace((1000.5, 65, 200), 135), "matrix"), image=(pixels, depth))
    assert [len(one.picks) for one in (without_plane, run(pixels, depth), after)] == [1, 2, 1]
    assert not any("no longer applies" in line for line in after.image.notes.warnings)


def test_a_bad_interval_has_no_values_and_is_flagged(edited):
    result = edited({"action": "bad", "top": 1000.7, "bottom": 1001.0})
    assert np.isnan(at(result, "PHI_VUG", 1000.9))
    assert list(Flag.BAD_HOLE.is_set(np.array([at(result, "FLAG", depth) for depth in (1000.9, 1001.2)]))) == [1, 0]
    (listed,) = result.artefacts
    assert (listed.type, listed.bottom - listed.top) == ("bad_interval", pytest.approx(0.3, abs=0.003))


def test_the_sliders_do_what_their_keys_do_and_only_in_their_interval(edited, plain):
    def tune(key, factor, top=0):
        return {"action": "tune", "key": key, "factor": factor, "top": top, "bottom": 2000}

    strict = run(*pixels_and_depth(), vugs={"cutoff_factor": 3})
    assert len(strict.vugs) < len(plain.vugs)
    assert np.array_equal(edited(tune("vug_cutoff", 0.5), tune("vug_cutoff", 3)).labels, strict.labels)
    below = edited(tune("vug_cutoff", 5, 1001.5), tune("trace_sensitivity", 0.2, 1001.5))
    assert np.array_equal(below.labels[:500], plain.labels[:500])
    assert at(below, "PHI_VUG", PALE_VUG[0]) == 0
    assert edited(tune("trace_sensitivity", 0.2)).traces["planar"].all()


def test_a_label_stands_when_a_slider_takes_its_feature_away(edited, plain):
    given = relabel(plain, PALE_VUG[1], PALE_VUG[0], "fracture")
    result = edited(given, {"action": "tune", "key": "vug_cutoff", "factor": 5, "top": 0, "bottom": 2000})
    assert (np.asarray(result.labels)[disc(pixels_and_depth()[1], *PALE_VUG)] == Label.FRACTURE).mean() > 0.9
    assert not [text for text in result.image.notes.warnings if "no longer applies" in text]


def test_a_fracture_drawn_on_no_trace_is_reported(edited):
    curves = (Sinusoid.of_plane(*plane, GRID.radius) for plane in (PART, (1000.2, 20, 0)))
    result = edited(
        *({"action": "add", "curve": curve, "type": OPEN} for curve in curves), image=pixels_and_depth(part=0.8)
    )
    (warning,) = (text for text in result.image.notes.warnings if "on no trace" in text)
    assert warning.startswith("1 of the 2 fractures that were drawn or retyped lie on no trace: 1000.20 m.")


def test_what_is_redrawn_on_screen_is_what_a_run_gives(edited, plain):
    image = tuple(np.concatenate(parts) for parts in zip(*(pixels_and_depth(seed) for seed in range(3)), strict=True))
    image = image[0], GRID.top + GRID.step * np.arange(len(image[0]))
    live = LiveWell(edited(image=image), None, None)
    edits = [
        change((STRONG[0] + 3, *STRONG[1:]), status="rejected"),
        relabel(live.analysis, VUG[1], VUG[0] + 3, "fracture"),
        {"action": "tune", "key": "vug_cutoff", "factor": 3, "top": 1004.5, "bottom": 1005.5},
    ]
    before, expected = np.array(live.analysis.labels), edited(*edits, image=image)
    for wanted, labels in ((edits, np.asarray(expected.labels)), ([], before)):
        live.take_edits(live.edited(parse_edits(as_text(wanted), "").edits))
        assert live.refresh(1000, 1009) == 0
        assert np.array_equal(live.analysis.labels, labels)
        if wanted:
            assert (labels[disc(image[1], VUG[0] + 3, *VUG[1:])] == Label.FRACTURE).all()
            for name in ("PHI_VUG", "PHI_VUG_HIGH", "PHI_FRAC", "P21", "P10"):
                assert live.analysis.curves[name] == pytest.approx(expected.curves[name], rel=1e-3, abs=1e-7)


def test_the_file_keeps_every_edit_and_a_damaged_one_is_refused_cleanly(tmp_path):
    steps = [change(STRONG, comment=f"{MARKUP}\r\nmore", step="a"), change(SECOND, step="b/x"), change(PART, step="b")]
    edits, path = parse_edits(as_text(steps), "").after_undo(), tmp_path / "edits.json"
    write_edits(path, edits)
    assert read_edits(path, Notes()) == edits
    assert ([one.comment for one in edits.edits], len(edits.after_redo().edits)) == ([f"{MARKUP} more"], 3)
    assert count_refusals(path, lambda: read_edits(path, Notes())) > 20
    with pytest.raises(InputError, match="edits 2 bad: the top is not above the bottom"):
        parse_edits(as_text([steps[0], {"action": "bad", "top": 2, "bottom": 1}]), "")


def test_a_run_finds_its_inputs_after_both_have_moved(arguments, tmp_path):
    (tmp_path / "old" / "data").mkdir(parents=True)
    image = shutil.copy(arguments[0], tmp_path / "old" / "data")
    command(
        "fmi", "run", image, *arguments[1:-4], "--interval", 1000, 1000.3, "--no-plots", "-o", tmp_path / "old" / "out"
    )
    new = (tmp_path / "old").rename(tmp_path / "new")
    assert find_sources(new / "out", summary(new / "out")) == ([new / "data" / "image.npz"], [], None)
    (new / "data" / "image.npz").unlink()
    with pytest.raises(InputError, match="it is gone"):
        find_sources(new / "out", summary(new / "out"))


def test_a_folder_that_has_moved_alone_finds_its_tables_and_tells_of_a_changed_one(arguments, first_run, tmp_path):
    folder, notes = shutil.copytree(first_run, tmp_path / "further" / "down"), Notes()
    record, settings = summary(folder), load_settings(Settings, folder / "params.toml")
    assert with_tables_found(folder, record, settings, notes).net.tops_file == arguments[-1]
    record["inputs"][-1]["sha256"] = "0"
    with pytest.raises(InputError, match=r"tops\.csv: the run read this file, and it is gone"):
        with_tables_found(folder, record, settings, notes)
    with_tables_found(first_run, record, load_settings(Settings, first_run / "params.toml"), notes)
    assert ["tops.csv has changed" in text for text in notes.warnings] == [True]
