"""Fitting an image to the conventional logs."""
