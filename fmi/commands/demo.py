"""`fmi demo`: a synthetic well, saved as ordinary input files and then processed like any other."""

from pathlib import Path
from typing import Any

import numpy as np

from fmi.commands.run import OWN_FILES, RunFiles, run_into
from fmi.commands.sources import notes_on_edits
from fmi.settings import Settings
from fmi.synthetic.well import SyntheticWell, WellDesign, make_well
from petro.config import settings_toml
from petro.core.notes import Progress, no_progress
from petro.core.units import INCH
from petro.io.results.folder import output_folder
from petro.io.results.write import write_csv, write_las

DEMO_DESIGN = WellDesign(
    seed=15, length=4.6, open_per_m=0.9, shale_share=0.12, joints_per_m=0.7, cracks_per_m=0.7, caverns_per_m=0.2
)
_INPUT_FILES = ("image.npz", "logs.las", "well.toml", "true_dips.csv")


def well_flags(design: WellDesign) -> dict[str, Any]:
    """The settings that a synthetic well's files do not carry."""
    return {"image.kind": "conductivity", "image.diameter": f"{design.diameter / INCH:g}in", "image.rm": design.rm}


def save_well(well: SyntheticWell, folder: Path) -> None:
    """Write the image, the logs, a config that runs them, and the true planes."""
    folder.mkdir(parents=True, exist_ok=True)
    np.savez_compressed(folder / "image.npz", image=well.image.astype(np.float16), depth=well.depth)
    write_las(well.logs, folder / "logs.las")
    image = {key.removeprefix("image."): value for key, value in well_flags(well.design).items()}
    config = settings_toml(Settings.model_validate({"image": image}), only_given=True)
    (folder / "well.toml").write_text(
        f"# A synthetic well, made by fmi-petro's forward model.\n{config}", encoding="utf-8"
    )
    rows = ([round(cell, 4) if isinstance(cell, float) else cell for cell in plane] for plane in well.true_planes)
    write_csv(folder / "true_dips.csv", ("depth", "type", "apparent_dip", "apparent_azimuth", "aperture_mm"), rows)


def run_demo(
    output: Path, settings: Settings, *, plots: bool = True, overwrite: bool = False, progress: Progress = no_progress
) -> dict[str, Any]:
    """Make the demo well in `output`/input, and process it into `output`."""
    own = (*OWN_FILES, *(f"input/{name}" for name in _INPUT_FILES))
    with output_folder(output, own, [], overwrite=overwrite) as folder:
        progress("Making a synthetic well", 0, 1)
        save_well(make_well(DEMO_DESIGN), folder / "input")
        image, logs = folder / "input" / "image.npz", folder / "input" / "logs.las"
        return run_into(
            folder,
            RunFiles.of([image], [logs], None, settings),
            settings,
            plots=plots,
            jobs=1,
            progress=progress,
            notes=notes_on_edits(output, settings),
        )
