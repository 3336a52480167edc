"""The image log, its grid and its hole, with the filters that every step uses."""
