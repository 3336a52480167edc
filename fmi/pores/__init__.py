"""The label of each pixel: vug outlines, open traces and their apertures."""
