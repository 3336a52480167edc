"""Runs that overlap become one image; pieces that only touch, and runs that do not match, are not moved."""

import numpy as np
import pytest

import fmi
from benchmarks.copies import equalised
from petro import InputError
from tests.helpers import command, curves, refusal, rows, summary

FLAGS = "--kind", "conductivity", "--diameter", "8.5in", "--rm", "0.05", "--jobs", "1"


@pytest.fixture(scope="module")
def long():
    return fmi.make_well(fmi.WellDesign(seed=5, length=6, columns=180, step=0.004))


def saved(path, well, rows, deep=0.0, columns=0, gain=1.0, change=np.asarray):
    np.savez(path, image=change(np.roll(well.image[rows], columns, axis=1) * gain), depth=well.depth[rows] + deep)
    return path


def read(*paths, kind="conductivity", **image):
    return fmi.read_image(paths, fmi.Settings(image={"kind": kind, **image}))


def test_three_runs_in_any_order_give_back_the_uncut_image(long, tmp_path):
    first = saved(tmp_path / "a.npz", long, slice(700))
    second = saved(tmp_path / "b.npz", long, slice(1150, 399, -1), deep=0.32, columns=-15, gain=1.4)  # logged upward
    third = saved(tmp_path / "c.npz", long, slice(850, None), deep=-0.2, columns=7, gain=0.5)
    image = read(third, first, second)
    expected = [(0, 0, 1), (-0.32, 30, 1 / 1.4), (0.2, -14, 2)]
    assert np.array([run[3:6] for run in image.runs]) == pytest.approx(np.array(expected), abs=1e-5)
    assert image.even_depth == pytest.approx(long.depth)
    np.testing.assert_allclose(image.pixels[:], long.image, rtol=1e-5)
    assert image.notes.warnings == []


def test_static_runs_of_other_sampling_come_to_one_flat_scale(long, tmp_path):
    upper = saved(tmp_path / "a.npz", long, slice(0, 1000, 2), change=lambda pixels: equalised(pixels[:, ::2]))
    lower = saved(tmp_path / "b.npz", long, slice(500, None), deep=-0.4, columns=10, change=equalised)
    image = read(upper, lower, kind="static")
    assert (image.runs[1].depth_shift, image.runs[1].turn_deg) == (
        pytest.approx(0.4, abs=0.008),
        pytest.approx(-20, abs=2),
    )
    assert (image.columns, image.step) == (180, pytest.approx(0.004))
    by_bed = [
        np.nanmedian(np.array_split(one[:1490], 10), axis=(1, 2)) for one in (image.pixels[:], equalised(long.image))
    ]
    assert by_bed[0] == pytest.approx(by_bed[1], abs=12)


def test_a_run_tells_what_it_did_and_picks_a_fracture_at_the_change_over_once(long, tmp_path):
    crossed = next(one for one in long.true_planes if one.type == "conductive_fracture" and 2502 < one.depth < 2504)
    runs = saved(tmp_path / "a.npz", long, slice(1100)), saved(tmp_path / "$b$.npz", long, slice(400, None), 0.1, 5, 2)
    command("fmi", "run", *runs, *FLAGS, "--splice", f"{crossed.depth}m", "-o", tmp_path / "out")
    upper, lower = rows(tmp_path / "out" / "splice.csv")
    assert float(upper["bottom"]) == float(lower["top"]) == pytest.approx(crossed.depth, abs=1e-4)
    assert [lower[name] for name in ("file", "depth_shift", "turn_deg", "gain")] == ["$b$.npz", "-0.1", "-10", "0.5"]
    picks = [row for row in rows(tmp_path / "out" / "dips.csv") if row["type"] == "conductive_fracture"]
    assert sum(abs(float(row["depth"]) - crossed.depth) < 0.01 for row in picks) == 1
    assert "qc/splice.png" in summary(tmp_path / "out")["files"]
    assert "--splice 2500.50 m" in refusal("fmi", "run", *runs, *FLAGS, "--splice", "2500.5m", "-o", tmp_path / "no")


def test_a_repeat_section_changes_no_result(long, tmp_path):
    main, repeat = saved(tmp_path / "a.npz", long, slice(None)), saved(tmp_path / "b.npz", long, slice(500), -0.1, 9, 3)
    for name, files in (("alone", [main]), ("both", [repeat, main])):
        command("fmi", "run", *files, *FLAGS, "--no-plots", "-o", tmp_path / name)
    np.testing.assert_equal(*(curves(tmp_path / name / "image_curves.csv") for name in ("alone", "both")))
    assert any("repeats a part of a.npz" in text for text in summary(tmp_path / "both")["assumptions"])
    assert float(rows(tmp_path / "both" / "splice.csv")[1]["correlation"]) > 0.95


@pytest.mark.parametrize("seed", range(6, 12))
def test_unrelated_images_are_not_matched(long, tmp_path, seed):
    other = fmi.make_well(fmi.WellDesign(seed=seed, top=2506 - 0.4 * (seed - 4), length=4, columns=180, step=0.004))
    image = read(saved(tmp_path / "a.npz", long, slice(None)), saved(tmp_path / "b.npz", other, slice(None)))
    assert image.runs[1][3:6] == (0, 0, 1)
    assert "do not match" in image.notes.warnings[0]


def test_a_short_overlap_moves_nothing_and_still_takes_each_depth_from_one_run(long, tmp_path):
    image = read(saved(tmp_path / "a.npz", long, slice(750)), saved(tmp_path / "b.npz", long, slice(700, None), gain=2))
    assert "overlap too little" in image.notes.warnings[0]
    assert (np.diff(np.nanmedian(image.pixels[:] / long.image, axis=1)) != 0).sum() == 1


def test_pieces_that_touch_are_not_spliced(long, tmp_path):
    pieces = saved(tmp_path / "a.npz", long, slice(750)), saved(tmp_path / "b.npz", long, slice(749, None))
    assert read(*pieces).runs == []
    with pytest.raises(InputError, match="--splice is for runs that overlap"):
        read(*pieces, splice=["2503m"])


def test_level_beds_give_a_shift_and_no_turn(tmp_path):
    rng = np.random.default_rng(0)
    beds, depth = rng.lognormal(4, 0.5, 300).repeat(4)[:, None], 100 + 0.004 * np.arange(1200)
    for name, part, deep in (("a", slice(800), 0), ("b", slice(300, None), 0.2)):
        np.savez(tmp_path / name, image=(beds * rng.lognormal(0, 0.1, (1200, 90)))[part], depth=depth[part] + deep)
    assert read(tmp_path / "a.npz", tmp_path / "b.npz").runs[1][3:5] == pytest.approx((-0.2, 0))
