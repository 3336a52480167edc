"""A small network that says what each pixel of the wall is. `training/` makes its weights."""
