"""The passes over an image, in blocks and on several cores."""
