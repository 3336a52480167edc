"""Open traces of any shape and width, found from the pixels."""
