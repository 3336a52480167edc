"""The image and its hole: geometry, filters and conditioning."""
