"""The rule that every equation keeps: a value or no value, never infinity and never a warning."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec

import numpy as np

Values = np.ndarray | float
P = ParamSpec("P")


def equation(function: Callable[P, Values]) -> Callable[P, np.ndarray]:
    """Let a function of arrays take plain numbers too, and turn what is not finite in its result into NaN."""

    def as_array(value: object) -> object:
        return (
            np.asarray(value, float) if isinstance(value, list | int | float) and not isinstance(value, bool) else value
        )

    @wraps(function)
    def checked(*arguments: P.args, **options: P.kwargs) -> np.ndarray:
        with np.errstate(all="ignore"):
            result = function(*map(as_array, arguments), **{name: as_array(value) for name, value in options.items()})  # type: ignore[arg-type]
        return np.where(np.isfinite(result), result, np.nan)

    return checked


def positive(values: Values) -> np.ndarray:
    """The values, with no value in place of zero or less."""
    return np.where(np.greater(values, 0), values, np.nan)


def open_fraction(values: Values) -> np.ndarray:
    """The values, with no value in place of any that is not strictly between 0 and 1."""
    return np.where(np.greater(values, 0) & np.less(values, 1), values, np.nan)


def fraction(values: Values) -> np.ndarray:
    """The values, with no value in place of any outside 0 to 1."""
    return np.where(np.greater_equal(values, 0) & np.less_equal(values, 1), values, np.nan)
