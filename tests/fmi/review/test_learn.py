"""`fmi learn`, `--learned`, and the preview in the viewer."""

import json
import re
import shutil

import numpy as np
import pytest
import tifffile
from playwright.sync_api import expect
from sklearn.ensemble import ExtraTreesClassifier

from benchmarks.teaching import are_pore, dash, draw, review, rimmed, run
from fmi import ImageLog, Label
from fmi.commands.field import read_field
from fmi.editing.examples import examples_of
from fmi.io.edits import Edits, Paint, SignOff, span_of, write_edits
from fmi.io.learned import learned_text
from fmi.learning.forest import grow_forest
from fmi.learning.teaching import teach
from tests.browser import reviewing
from tests.fmi.review.well import HOLE, saved_edits
from tests.helpers import command, disc, refusal, rock, summary


def drawn(shape, seed, length=2.0):
    return draw(ImageLog(*rock(length, seed), "conductivity"), shape, seed)


def taught_by(image, edits, folder):
    write_edits(folder / "edits.json", Edits(edits=edits))
    examples = examples_of(run(image, edits_file=folder / "edits.json"))
    (folder / "learned.json").write_text(learned_text(*teach(examples), [], ["conductivity"]))
    return folder / "learned.json"


@pytest.fixture(scope="module")
def reviewed(tmp_path_factory):
    """A run of 3 m, in whose upper 2 m rimmed spots were called rock; and the edits that would do so in all of it."""
    folder, well = tmp_path_factory.mktemp("reviewed"), drawn(rimmed, 1, 3.0)
    np.savez(folder / "image.npz", image=well.image.pixels, depth=well.image.depth)
    command("fmi", "run", folder / "image.npz", *HOLE, "--no-plots", "-o", folder / "out")
    *every, _ = review(run(well.image), well.masks[0], "matrix").edits
    upper = [edit for edit in every if span_of(edit)[1] < 1002.03]
    write_edits(folder / "out/edits.json", Edits(edits=[*upper, SignOff(action="sign_off", top=999, bottom=1002.03)]))
    return folder / "out", well


@pytest.fixture(scope="module")
def learned(reviewed):
    path = reviewed[0].with_name("field.json")
    assert "On parts left out it agrees with you on" in command("fmi", "learn", reviewed[0], "-o", path).stdout
    return path


def test_a_convention_is_followed_on_another_image(learned, tmp_path):
    other = drawn(rimmed, 2)
    np.savez(tmp_path / "other.npz", image=other.image.pixels, depth=other.image.depth)
    command("fmi", "run", tmp_path / "other.npz", *HOLE, "--learned", learned, "--no-plots", "-o", tmp_path / "out")
    plain, labels = run(other.image), tifffile.imread(tmp_path / "out/labels.tif")
    assert are_pore(plain, other.masks[0]).mean() > 0.9
    assert (labels == Label.VUG)[other.masks[0]].mean() < 0.1
    assert (labels == Label.VUG)[other.masks[1] & (plain.labels[:] == Label.VUG)].mean() > 0.95
    assert any("field.json was taught" in text for text in summary(tmp_path / "out")["assumptions"])
    assert not any("earlier version" in text for text in summary(tmp_path / "out")["warnings"])


def test_a_convention_about_traces_takes_their_porosity_too(tmp_path):
    first, other = drawn(dash, 3), drawn(dash, 4)
    learned = taught_by(first.image, review(run(first.image), first.masks[0], "artefact").edits, tmp_path)
    before, after = run(other.image), run(other.image, learned_file=learned)
    assert are_pore(after, other.masks[0]).mean() < 0.15 < 0.8 < are_pore(before, other.masks[0]).mean()
    assert are_pore(after, other.masks[2]).sum() >= 0.9 * are_pore(before, other.masks[2]).sum()
    assert after.traces["length_mm"].sum() < 0.6 * before.traces["length_mm"].sum()
    assert {one.type for one in after.artefacts} >= {"marked"}


def test_painted_spots_teach_it_to_find_what_was_missed(tmp_path):
    def spotted(seed):
        (pixels, depth), rng = rock(2, seed), np.random.default_rng(seed)
        places = [(rng.uniform(20, 340), 1000.06 + 0.06 * number) for number in range(30)]
        for number, (azimuth, down) in enumerate(places):  # every other one is a speck, and stays rock
            pixels[disc(depth, down, azimuth, 0.004 if number % 2 else 0.011)] *= 1.3
        return ImageLog(pixels, depth, "conductivity"), places[::2]

    (first, places), (other, wanted) = spotted(1), spotted(2)
    dabs = [Paint(action="paint", stroke=[place], width_mm=24, label="vug") for place in places]
    learned = taught_by(first, [*dabs, SignOff(action="sign_off", top=999, bottom=1003)], tmp_path)
    found = run(other, learned_file=learned).vugs
    assert len(run(other).vugs) < 5
    is_near = np.abs(found["depth"][:, None] - [down for _, down in wanted]) < 0.005
    assert is_near.any(axis=0).all()
    assert len(found) <= len(wanted) + 1


def test_it_never_changes_what_the_user_has_set(learned, tmp_path):
    other = drawn(rimmed, 2)
    plain = run(other.image)
    *spots, _ = review(plain, other.masks[0], "vug").edits
    confirmed = max(spots, key=span_of)

    def vugs_with(*edits):
        write_edits(tmp_path / "edits.json", Edits(edits=list(edits)))
        return run(other.image, edits_file=tmp_path / "edits.json", learned_file=learned).labels[:] == Label.VUG

    signed, was = SignOff(action="sign_off", top=999, bottom=1001), plain.labels[:] == Label.VUG
    kept, taught = vugs_with(signed, confirmed), vugs_with(signed.changed(learned=True))
    assert (kept[:400] == was[:400]).all()
    assert taught[:400].sum() < 0.8 * was[:400].sum()  # that sign-off approved the learned names
    assert 0 < (kept & ~taught)[420:].sum() < 0.5 * (was & ~taught)[420:].sum()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda edits: edits[-1:], "only 0 vugs"),
        (lambda edits: edits[:-1], "nothing shows what is to be kept"),
        (lambda edits: [*edits[:-1:2], edits[-1]], "not clearly better"),
    ],
    ids=["no corrections", "no sign-off", "every other one"],
)
def test_what_is_no_better_is_not_written(reviewed, tmp_path, change, cause):
    folder = shutil.copytree(reviewed[0], tmp_path / "out")
    (folder / "edits.json").write_text(json.dumps({"format_version": 1, "edits": change(saved_edits(folder))}))
    assert cause in refusal("fmi", "learn", folder, "-o", tmp_path / "field.json", "--quiet")
    assert not (tmp_path / "field.json").exists()


def test_two_reviews_that_contradict_each_other_teach_nothing(reviewed, tmp_path):
    folder = shutil.copytree(reviewed[0], tmp_path / "out")
    (folder / "edits.json").write_text(json.dumps({"format_version": 1, "edits": saved_edits(folder)[-1:]}))
    assert "not clearly better" in refusal("fmi", "learn", reviewed[0], folder, "-o", tmp_path / "x.json", "--quiet")


def test_it_replaces_only_its_own_file_and_only_when_told(reviewed, learned):
    assert "--overwrite" in refusal("fmi", "learn", reviewed[0], "-o", learned)
    assert "did not write it" in refusal("fmi", "learn", reviewed[0], "-o", reviewed[0] / "edits.json", "--overwrite")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda file: file["features"].pop(), "Run `fmi learn` again"),
        (lambda file: file.update(format_version=2), "Upgrade"),
        (lambda file: file.pop("format"), "nothing learned"),
        (lambda file: file["forests"][0]["trees"][0]["left"].__setitem__(0, 0), "does not lead to later ones"),
        (lambda file: file["forests"][0]["trees"][0]["votes"].pop(), "differ in length"),
    ],
)
def test_a_file_that_does_not_fit_is_refused(reviewed, learned, tmp_path, change, cause):
    change(file := json.loads(learned.read_text()))
    (tmp_path / "bad.json").write_text(json.dumps(file))
    image = reviewed[0].with_name("image.npz")
    assert cause in refusal("fmi", "run", image, *HOLE, "--learned", tmp_path / "bad.json", "-o", tmp_path / "out")


def test_a_field_file_gives_it_to_every_well_or_to_one(tmp_path):
    wells = '[[wells]]\nname = "a"\nimages = "a.npz"\n[[wells]]\nname = "b"\nimages = "b.npz"\nlearned = "own.json"\n'
    (tmp_path / "field.toml").write_text(f'learned = "all.json"\n{wells}')
    files = [well.settings.picks.learned_file for well in read_field(tmp_path / "field.toml")]
    assert files == [tmp_path / "all.json", tmp_path / "own.json"]


def test_clearing_vugs_takes_no_trace_that_looks_like_them():
    features = np.linspace(-1, 1, 41, dtype=np.float32)[:, None]
    kind = np.r_[np.full(40, Label.VUG), Label.FRACTURE]
    forest = grow_forest(kind, features, np.where(features[:, 0] < 0, Label.MATRIX, kind), np.ones(41))
    assert forest.classify(kind[-2:], features[:2]).tolist() == [Label.MATRIX, Label.FRACTURE]


def test_the_plain_trees_vote_as_scikit_learn_does(monkeypatch):
    grown, fit = [], ExtraTreesClassifier.fit
    monkeypatch.setattr(ExtraTreesClassifier, "fit", lambda *arguments: grown.append(fit(*arguments)))
    features, unseen = np.random.default_rng(0).normal(size=(2, 200, 5)).astype(np.float32)
    wanted = np.select([features[:, 0] > 0.8, features[:, 1] > 0.8], [0, 3], 1)
    forest = grow_forest(np.ones(200, int), features, wanted, np.ones(200))
    votes = np.mean([tree.vote(unseen) for tree in forest.trees], axis=0)
    assert votes[:, [0, 3, 4]] == pytest.approx(grown[0].predict_proba(unseen))


def test_one_button_previews_it_on_the_rest_of_the_well(viewer, reviewed, tmp_path):
    folder, page = shutil.copytree(reviewed[0], tmp_path / "out"), viewer.page
    well, saved = reviewed[1], saved_edits(folder)
    row, column = np.argwhere(well.masks[0][900:] & (well.image.pixels[900:] > 2000))[0]
    spot = "static", (column + 0.5) * 360 / 270, well.image.depth[900 + row]
    with reviewing(folder, "--jobs", 1) as (_, address):
        viewer.open(address)
        viewer.press("End")
        before = viewer.picture()
        page.click("#learn")
        expect(page.locator("#preview")).to_contain_text("agrees with you", timeout=60_000)
        page.mouse.move(*viewer.on_screen(*spot))
        expect(page.locator("#readout")).to_contain_text("Rock")
        expect(page.locator("#renamed")).to_contain_text(re.compile(r"renames [1-9]\d* feature"))
        assert page.evaluate("shown.renamed.length") > 0
        viewer.press("s")
        expect(page.locator("#status")).to_contain_text("this is a preview")
        viewer.press("Escape")
        expect(page.locator("#preview")).to_be_hidden()
        assert viewer.picture() == before
        page.mouse.move(*viewer.on_screen(*spot))
        expect(page.locator("#readout")).to_contain_text("Vug")
    assert saved_edits(folder) == saved
