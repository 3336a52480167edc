"""Write sample_images/ and the pictures in docs/ again.

usage: python -m tests.make_samples
"""

import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

from fmi import ImageLog, Settings, WellDesign, analyse
from fmi.commands.demo import DEMO_DESIGN, save_well
from fmi.plot.pictures import heat, shades
from fmi.plot.structure import structure_figure
from fmi.preprocessing.normalise import static_image
from fmi.synthetic.well import make_well
from petro.plot.tracks import plot_style
from tests.browser import browser_page, reviewing
from tests.dlis_files import as_logged, write_dlis
from tests.helpers import command, rows

ROOT = Path(__file__).parents[1]


def _photograph_review(run):
    """With the first screen signed off, a fracture selected and the table open."""
    pick = next(row for row in rows(run / "dips.csv") if row["type"] == "conductive_fracture")
    with reviewing(run) as (_, address), browser_page() as viewer:
        viewer.open(address)
        viewer.press("t", "s", "Home")
        viewer.click_wall("dynamic", (float(pick["apparent_azimuth"]) + 90) % 360, float(pick["depth"]))
        viewer.page.screenshot(path=run / "qc" / "review.png")


def main():
    well, folder = make_well(DEMO_DESIGN), ROOT / "sample_images"
    save_well(well, folder)
    parameters = {"BS": (8.5, "in"), "RMS": (DEMO_DESIGN.rm, "ohm.m")}
    write_dlis(folder / "short.dlis", as_logged(well, slice(400)), well=well.logs.well, parameters=parameters)
    Image.fromarray(heat(shades(static_image(np.log(well.image))))[:788]).quantize(256).save(
        folder / "picture.png", optimize=True
    )
    with tempfile.TemporaryDirectory() as output:
        command("fmi", "demo", "-o", output)
        _photograph_review(Path(output))
        for name in ("composite", "review", "stages", "histogram"):
            picture = Image.open(Path(output, "qc", f"{name}.png")).convert("RGB")
            picture.quantize(256, Image.Quantize.FASTOCTREE).save(ROOT / "docs" / f"{name}.png", optimize=True)
    draw_structure()


def draw_structure():
    """Of two tilted blocks."""
    designs = WellDesign(seed=4, length=9, bed_dip=10, damage=True), WellDesign(seed=7, length=9, bed_dip=28)
    pixels = np.vstack([make_well(design).image for design in designs])
    image = ImageLog(pixels, 2500 + designs[0].step * np.arange(len(pixels)), "conductivity", well="SYNTHETIC")
    with plot_style():
        figure = structure_figure(analyse(image, Settings(image={"diameter": "8.5in"})))
        figure.savefig(ROOT / "docs" / "structure.png", dpi=100)


if __name__ == "__main__":
    main()
