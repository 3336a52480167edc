"""One whole image, from its pixels to its results."""
