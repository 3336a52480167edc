"""The fits to core, as lines for the terminal."""

from typing import Any


def _outcome(fit: dict[str, Any]) -> str | None:
    if "left_out_median_factor" in fit:
        return (
            f"those left out of the fit are off by {fit['left_out_rms_log10']:.2f} rms in log10, "
            f"and by a median factor of {fit['left_out_median_factor']:.2f}"
        )
    if "left_out_mean_error" in fit:
        return f"those left out of the fit are off by {fit['left_out_mean_error']:.3f}"
    if "rms_log10" in fit:
        return f"off by {fit['rms_log10']:.2f} rms in log10"
    if "core_md" in fit:
        return "core {core_md:.4g} mD, PERM {fitted_md:.4g} mD; PERM_MEAN is {factor:.2f} times PERM".format(**fit)
    return f"off by {fit['mean_error']:.3f}" if "mean_error" in fit else None


def fit_lines(calibration: dict[str, Any]) -> list[str]:
    """One for each fit to the whole well. `calibration` is that of the summary."""
    return [
        f"{name.replace('_', ' ').capitalize()}, {fit['points']} points: {outcome}"
        for name, fit in calibration.get("whole well", {}).items()
        if (outcome := _outcome(fit))
    ]
