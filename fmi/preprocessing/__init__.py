"""Removing what the tool added to an image, so that one signal is left."""
