"""The page that shows a run in a browser. Its script is in `page/`."""
