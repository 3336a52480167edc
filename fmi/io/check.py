"""check.json: what `fmi check` said of a run, for its report and its review to show."""

from pathlib import Path

from pydantic import BaseModel, ValidationError

FILE_NAME = "check.json"
FILES = "check.csv", FILE_NAME, "unsteady.csv", "qc/check.png"


class Check(BaseModel):
    format_version: int = 1
    lines: list[str]
    unsteady: list[tuple[float, float, str]]  # top and bottom in metres, and the curves that changed


def read_check(folder: Path) -> Check | None:
    """None if the folder has none that can be read: a check is made again in seconds."""
    try:
        return Check.model_validate_json((folder / FILE_NAME).read_bytes())
    except (OSError, ValidationError):
        return None
