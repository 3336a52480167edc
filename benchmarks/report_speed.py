"""How long a report takes to open in Chromium, and how much of it is loaded by then.

usage: python -m benchmarks.report_speed REPORT.html
"""

import sys
import time
from pathlib import Path

from tests.browser import browser_page


def main(report: Path) -> None:
    with browser_page() as viewer:
        start = time.perf_counter()
        viewer.page.goto(report.absolute().as_uri())
        viewer.settle()
        seconds = time.perf_counter() - start
    beside = len(list((report.parent / "report_files").iterdir()))
    loaded = sum("report_files" in address for address in viewer.requests if address.startswith("file:"))
    print(f"drawn in {seconds:.2f} s, with {loaded} of the {beside} files beside it loaded")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
