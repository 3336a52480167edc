"""The forms of file."""
