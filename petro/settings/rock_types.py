"""Rock types as fitted to core: plain numbers, which both `params.toml` and the file of `petro rocktypes` hold."""

from typing import Literal, Self, get_args

import numpy as np
from pydantic import Field, model_validator

from petro.settings.base import Positive, Section

# POROSITY is what a plug would measure, RT is in log10, and the last two come from an image alone.
Predictor = Literal["POROSITY", "VSH", "GR", "RHOB", "NPHI", "DT", "RT", "PHI_VUG", "P32"]
PREDICTORS = get_args(Predictor)


class RockType(Section):
    number: int = Field(ge=1, le=5)  # Winland's class, 1 having the widest pore throats
    plugs: int = Field(ge=1)
    line: tuple[float, float]  # slope and intercept of log10 k on porosity
    means: list[float]  # of each predictor


class RockTypes(Section):
    predictors: list[Predictor] = Field(min_length=1)
    lowest: list[float]  # of each predictor, over the plugs
    highest: list[float]
    covariance: list[list[float]]  # of the predictors about their type's means
    types: list[RockType] = Field(min_length=1)

    @model_validator(mode="after")
    def _check_shapes(self) -> Self:
        rows = (self.lowest, self.highest, *self.covariance, *(one.means for one in self.types))
        if {len(self.covariance), *map(len, rows)} != {len(self.predictors)}:
            raise ValueError("each list needs one number for each predictor")
        if np.linalg.eigvalsh(self.covariance).min() <= 0:
            raise ValueError("the covariance is not positive")
        return self


class FieldFit(Section):
    """The keys of `permeability` that `petro rocktypes` sets."""

    model: Literal["flow-units", "porosity"]
    rock_types: RockTypes
    porosity_line: tuple[float, float]
    mean_factor: Positive
