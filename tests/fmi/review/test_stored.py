"""What a run stores for its review is used where it still holds, and never where it does not."""

import filecmp
from collections import Counter
from functools import wraps

import numpy as np
import pypdf
import pytest

from fmi.commands.review import Review, _rewrite
from fmi.commands.run import RunFiles
from fmi.core.geometry import Sinusoid
from fmi.io.edits import BadInterval, Edits, write_edits
from fmi.parallel.packing import pack, unpack
from fmi.pipeline import cache, tasks
from fmi.review.session import run_summary
from fmi.settings import Settings
from fmi.viewer import tiles
from petro.config import load_settings
from petro.core.notes import no_progress
from petro.plot import pdf_streams
from tests.fmi.review.well import HOLE
from tests.helpers import command, disc, rock, trace

FLAGS = *HOLE, "--no-plots", "--set", "image.block_m=3"
BLOCKS = 3


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    pixels, depth = rock(9)
    for at in (1000.7, 1004.5, 1008.2):
        pixels += 700 * trace(depth, at, 50, 100 * at)
        pixels[disc(depth, at - 0.4, 90, 0.02)] = 2000
    np.savez(path := tmp_path_factory.mktemp("long") / "image.npz", image=pixels, depth=depth)
    return path


@pytest.fixture
def worked(image, tmp_path, monkeypatch):
    """After a run into `tmp_path / "out"`, a count of the blocks that are named and labelled."""
    command("fmi", "run", image, *FLAGS, "-o", tmp_path / "out")
    counts = Counter()

    def counted(function):
        return wraps(function)(lambda *given: counts.update([function.__name__]) or function(*given))

    for name in ("classify_pixels", "label_pixels"):
        monkeypatch.setattr(tasks, name, counted(getattr(tasks, name)))
    return counts


def opened(folder):
    review = Review(folder, 0, None, {}, 1, no_progress)
    review._listener.close()
    return review._session.live.analysis


def test_a_review_opens_with_no_block_analysed_and_the_slow_way_from_a_damaged_file(worked, tmp_path):
    quick = opened(tmp_path / "out")
    assert not worked
    content = bytearray((archive := tmp_path / "out" / cache.FILE_NAME).read_bytes())
    content[len(content) // 2] ^= 1
    archive.write_bytes(content)
    slow = opened(tmp_path / "out")
    assert worked == {"classify_pixels": BLOCKS, "label_pixels": BLOCKS}
    np.testing.assert_array_equal(quick.labels, slow.labels)
    assert len(quick.picks) == 3
    assert quick.to_pandas().equals(slow.to_pandas())


@pytest.mark.parametrize(("change", "named"), [("vugs.cutoff_factor=1.5", 0), ("planes.max_dip=70", BLOCKS)])
def test_a_changed_setting_redoes_the_pass_that_reads_it(worked, image, tmp_path, change, named):
    folder = tmp_path / "out"
    settings, files = (
        load_settings(Settings, folder / "params.toml", [change]),
        RunFiles.of([image], [], None, Settings()),
    )
    _rewrite(folder, files, settings, run_summary(folder), jobs=1, progress=no_progress)
    assert worked == Counter(classify_pixels=named, label_pixels=BLOCKS)


def test_apply_labels_only_the_edited_block_and_writes_what_a_whole_run_does(worked, image, tmp_path):
    folder, edits = tmp_path / "out", tmp_path / "edits.json"
    write_edits(edits, Edits(edits=[BadInterval(action="bad", top=1000.1, bottom=1000.5)]))
    settings = load_settings(Settings, folder / "params.toml", flags={"picks.edits_file": edits})
    _rewrite(
        folder, RunFiles.of([image], [], None, Settings()), settings, run_summary(folder), jobs=1, progress=no_progress
    )
    assert worked == {"label_pixels": 1}
    command("fmi", "run", image, *FLAGS, "--edits", edits, "-o", tmp_path / "whole")
    names = [path.name for path in folder.iterdir() if path.suffix in (".csv", ".tif", ".zip")]
    assert filecmp.cmpfiles(folder, tmp_path / "whole", names, shallow=False)[0] == names
    assert (folder / "vugs.csv").read_text().count("\n") == 1 + 2


def test_apply_keeps_the_tiles_of_the_image_unless_they_are_lost_or_differ(image, tmp_path, monkeypatch):
    folder, made, make = tmp_path / "out", [], tiles.make_tiles
    command("fmi", "run", image, *HOLE, "-o", folder)
    monkeypatch.setattr(tiles, "make_tiles", lambda *batch: made.append(batch[1]) or make(*batch))

    def changed_by(change):
        before = {path: path.read_bytes() for path in (folder / "report_files").glob("*-1-*")}
        settings, files = (
            load_settings(Settings, folder / "params.toml", [change]),
            RunFiles.of([image], [], None, Settings()),
        )
        _rewrite(folder, files, settings, run_summary(folder), jobs=1, progress=no_progress)
        return {path.name.partition("-")[0] for path, content in before.items() if path.read_bytes() != content}

    (lost := folder / "report_files" / "static-4-0.jpg").unlink()
    assert changed_by("vugs.cutoff_factor=8") == {"mask"}
    assert made == [4]
    assert lost.exists()
    assert changed_by("conditioning.dynamic_window_m=0.3") == {"dynamic"}


@pytest.mark.parametrize("damage", [lambda content: content, lambda content: content[:5000]], ids=["whole", "cut"])
def test_apply_prints_what_a_whole_run_does_and_makes_only_new_pictures(image, tmp_path, monkeypatch, damage):
    folder, edits, made, encode = tmp_path / "out", tmp_path / "edits.json", [], pdf_streams.as_jpeg
    write_edits(edits, Edits(edits=[BadInterval(action="bad", top=1000.1, bottom=1000.5)]))
    command("fmi", "run", image, *HOLE, "--edits", edits, "-o", tmp_path / "whole")
    command("fmi", "run", image, *HOLE, "-o", folder)
    content = (pdf := folder / "qc" / "composite.pdf").read_bytes()
    pdf.write_bytes(damage(content))
    monkeypatch.setattr(pdf_streams, "as_jpeg", lambda *given: made.append(1) or encode(*given))
    settings = load_settings(Settings, folder / "params.toml", flags={"picks.edits_file": edits})
    _rewrite(
        folder, RunFiles.of([image], [], None, Settings()), settings, run_summary(folder), jobs=1, progress=no_progress
    )
    assert len(made) == (1 if damage(content) == content else 2 * 3)  # the first page's mask; or two pages of three

    def log_pages(path):
        pages = pypdf.PdfReader(path).pages[1:]
        return [(page.get_contents().get_data(), [one.data for one in page.images]) for page in pages]

    assert log_pages(pdf) == log_pages(tmp_path / "whole" / "qc" / "composite.pdf")


def test_only_the_kinds_that_are_allowed_are_unpacked():
    value = {1.5: (Sinusoid(1, 2, float("inf")), [np.zeros((0, 3)), np.ones(2, [("a", "f4"), ("b", bool)]), None])}
    value[2] = [b"as it is", np.arange(6).reshape(2, 3).T, b""]
    np.testing.assert_equal(unpack(pack(value), [Sinusoid]), value)
    with pytest.raises(KeyError):
        unpack(pack(value))
