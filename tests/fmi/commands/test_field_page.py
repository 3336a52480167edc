import numpy as np
import pytest

from fmi.commands.demo import save_well
from petro.io.results.write import write_curves
from tests.browser import CHROMIUM, browser_page
from tests.helpers import command, rows, table

NAME = "<img src=x> $a^$ #1"


@pytest.fixture(scope="module")
def field(well, tmp_path_factory):
    folder = tmp_path_factory.mktemp("field")
    save_well(well, folder)
    depth = well.depth[0]
    east, north = (f"{depth + 0.3 * k},conductive_fracture,60,{azimuth}" for k, azimuth in ((1, 90), (2, 0)))
    for name, lines in (("a", [east] * 4 + [north] * 3), ("b", [east] + [north] * 3)):
        spread = [f"{float(line.split(',')[0]) + 0.2 * k},{line.split(',', 1)[1]}" for k, line in enumerate(lines)]
        (folder / f"{name}.csv").write_text("\n".join(["depth,type,true_dip,true_azimuth", *spread]))
    write_curves(table(np.arange(900, 930, 0.5), RHOB=2.4, NPHI=0.18), folder / "only")
    (folder / "tops.csv").write_text("NAME,TOP\n<b>Cap,910\n")
    imaged = 'images = ["image.npz"]\nconfig = "well.toml"\npicks.table_file = "{}.csv"\nexport.wellhead = [{}, 0, 0]'
    wells = [f'name = "{name}"\n{imaged.format(name, 500 * k)}' for k, name in enumerate("ab")]
    wells += [f'name = "{NAME}"\nlogs = "only.las"\nnet.tops_file = "tops.csv"', 'name = "gone"\nlogs = "none.las"']
    (folder / "field.toml").write_text("".join(f"[[wells]]\n{text}\n" for text in wells))
    command("fmi", "batch", folder / "field.toml", "-o", folder / "out", "--jobs", 2, status=2)
    return folder / "out"


def test_a_set_has_one_number_in_every_well(field):
    sets = [(row["set"], round(float(row["azimuth"])) % 360, row["wells"]) for row in rows(field / "field_sets.csv")]
    assert sets == [("1", 0, "a (3); b (3)"), ("2", 90, "a (4); b (1)")]
    numbered = {(round(float(row["true_azimuth"])) % 360, row["set"]) for row in rows(field / "field_fractures.csv")}
    assert numbered == {(0, "1"), (90, "2")}


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on the path")
def test_the_page_shows_names_as_text_and_links_each_well(field):
    with browser_page() as viewer:
        page = viewer.page
        page.goto((field / "field.html").as_uri())
        assert NAME in page.text_content("#section")
        assert "Depth below <b>Cap" in page.text_content("#section")
        assert "none.las" in page.text_content("#wells .error")
        assert page.locator("img, b").count() == 0
        assert (viewer.errors, len(viewer.requests)) == ([], 1)
        page.get_by_role("link", name=NAME).click()
        assert page.url.endswith("/qc/logs.png")
