import re
import subprocess
import sys
from pathlib import Path

import pytest

import fmi
import petro
from petro.config import IMAGE_SECTIONS

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("package", [fmi, petro])
def test_public_names_exist_and_are_documented(package):
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert set(package.__all__) <= set(dir(package))
    assert [name for name in package.__all__ if not callable(getattr(package, name))] == []
    assert [name for name in package.__all__ if not re.search(rf"`({package.__name__}\.)?{name}\b", manual)] == []


def test_every_parameter_is_documented():
    manual = (ROOT / "docs" / "parameters.md").read_text(encoding="utf-8")
    tree = fmi.Settings().model_dump(exclude={"zones"})
    assert [f"{part}.{key}" for part, keys in tree.items() for key in keys if f"`{part}.{key}`" not in manual] == []


def test_petro_passes_over_exactly_the_image_sections():
    assert set(IMAGE_SECTIONS) == set(fmi.Settings.model_fields) - set(petro.Settings.model_fields)


def test_the_commands_load_no_heavy_library_for_help():
    code = "import sys, fmi.cli, petro.cli; print(*{'numpy', 'cv2', 'matplotlib', 'pydantic'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.strip() == ""


def test_the_sample_well_is_small():
    assert 0 < sum(path.stat().st_size for path in (ROOT / "sample_images").iterdir()) < 3_000_000
