import os
from pathlib import Path

import pytest
from hypothesis import settings

from fmi.commands.demo import save_well
from fmi.synthetic.well import WellDesign, make_well

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of public images and logs, which does not ship with the project."""
    folder = Path(os.environ.get("FMI_PETRO_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the reference data are absent; set FMI_PETRO_DATA to their folder")
    return folder


@pytest.fixture(scope="session")
def well():
    """A short, coarse well with a little of everything."""
    return make_well(WellDesign(seed=3, length=3, columns=180, step=0.004, open_per_m=1, shale_share=0.2))


@pytest.fixture(scope="session")
def well_files(well, tmp_path_factory):
    folder = tmp_path_factory.mktemp("well")
    save_well(well, folder)
    return folder
