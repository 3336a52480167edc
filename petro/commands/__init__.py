"""One module a command: files in, a folder out."""
