"""Bytes, lines and cells; and the temporary folders that they are unpacked to."""
