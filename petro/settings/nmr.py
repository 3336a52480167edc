"""How an NMR log's T2 bins are read."""

from typing import Annotated

from pydantic import Field

from petro.settings.base import Listed, Positive, Section, optional


class Nmr(Section):
    bins: str | None = optional("The T2 bins' name without its number; default: by their names or descriptions")
    bin_times_ms: Annotated[list[Positive], Listed] = Field(
        default=[], description="T2 of each bin, or of the first and the last; default: from the file"
    )
    bound_cutoff_ms: Positive = Field(default=92.0, description="Water of shorter T2 is bound; 33 in sandstone")
    vug_cutoff_ms: Positive = Field(default=750.0, description="Pores of longer T2 are vugs")
