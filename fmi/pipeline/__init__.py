"""The two passes over the blocks of an image."""
