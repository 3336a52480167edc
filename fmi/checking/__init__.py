"""Measuring the detector on the image of a finished run."""
