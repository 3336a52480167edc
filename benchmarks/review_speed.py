"""How soon `fmi review` shows the new mask and curves after each kind of edit, and how much memory it takes.

usage: python -m benchmarks.review_speed RUN_FOLDER

It edits and applies, so give it a run that may be spoilt: `python -m benchmarks.image_speed --plots --keep long`
leaves one in long/out. A time runs from the user's last act until the page has drawn the answer.
"""

import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import psutil

from tests.browser import Viewer, browser_page, reviewing

_SELECT_FRACTURE = """(depth) => goTo(closest(
  [...picks.values()].filter((pick) => pick.row.type === "conductive_fracture"),
  (pick) => Math.abs(pick.curve[0] - depth), Infinity))"""


def _dragged(viewer: Viewer, track: str, start: tuple[float, float], end: tuple[float, float]) -> Callable[[], None]:
    viewer.page.mouse.move(*viewer.on_screen(track, *start))
    viewer.page.mouse.down()
    viewer.page.mouse.move(*viewer.on_screen(track, *end))
    return viewer.page.mouse.up


def _paint(viewer: Viewer, depth: float) -> Iterator[tuple[str, Callable[[], None]]]:
    viewer.press("b")
    viewer.page.select_option("#brush", "vug")
    yield "paint", _dragged(viewer, "static", (100, depth), (140, depth + 0.05))
    viewer.press("Escape")


def _one_stroke(viewer: Viewer, depth: float, _: float) -> Iterator[tuple[str, Callable[[], None]]]:
    viewer.page.evaluate(_SELECT_FRACTURE, depth)
    yield from _paint(viewer, viewer.page.evaluate("picks.get(shown.pick).curve[0]"))


def _local_acts(viewer: Viewer, depth: float, _: float) -> Iterator[tuple[str, Callable[[], None]]]:
    """Each is made ready here, and then timed."""
    page = viewer.page

    def key(name: str) -> Callable[[], None]:
        return lambda: page.keyboard.press(name)

    page.evaluate(_SELECT_FRACTURE, depth)
    yield "reject a fracture", key("Delete")
    yield "undo", key("z")
    theta, depth = page.evaluate("handlesOf(picks.get(shown.pick).curve)[0]")
    yield "drag a sinusoid", _dragged(viewer, "dynamic", (np.degrees(theta), depth), (np.degrees(theta), depth + 0.03))
    yield from _paint(viewer, depth)
    viewer.click_wall("static", 100, depth)
    yield "relabel", key("3")
    viewer.press("i")
    yield "mark an interval", _dragged(viewer, "static", (100, depth), (100, depth + 0.1))
    viewer.press("Escape")


def _sliders(viewer: Viewer, _: float, factor: float) -> Iterator[tuple[str, Callable[[], None]]]:
    page = viewer.page
    yield "vug slider, whole well", lambda: page.locator("#vug-cutoff").fill(f"{factor:.1f}")
    yield "trace slider, whole well", lambda: page.locator("#trace-sensitivity").fill(f"{-factor:.1f}")
    yield "next screen after those", lambda: page.keyboard.press("PageDown")


def _peak_mib(process: psutil.Process) -> float:
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def _time_acts(viewer: Viewer, process: psutil.Process, acts: Callable[..., Iterator], places: int) -> None:
    page, times = viewer.page, defaultdict(list)
    top, length = page.evaluate("[well.top, well.length]")
    for place in range(1, places + 1):
        for name, act in acts(viewer, top + length * place / (places + 1), place / 10):
            viewer.settle()
            stamp, start, used = page.evaluate("live.stamp"), time.perf_counter(), sum(process.cpu_times()[:2])
            act()
            viewer.settle()
            times[name].append((time.perf_counter() - start, sum(process.cpu_times()[:2]) - used))
            if page.evaluate("live.stamp") == stamp:
                print(f"{name}: nothing was redrawn")
    for name, seconds in times.items():
        wall, cpu = np.transpose(seconds)
        print(f"{name:26} median {np.median(wall):.2f} s, most {wall.max():.2f} s; server CPU {np.median(cpu):.2f} s")


def main(folder: Path) -> None:
    (folder / "edits.json").unlink(missing_ok=True)
    start = time.perf_counter()
    with reviewing(folder) as (server, address):
        print(f"ready in {time.perf_counter() - start:.1f} s")
        process = psutil.Process(server.pid)
        with browser_page() as viewer:
            for acts, places in ((_one_stroke, 10), (_local_acts, 5), (_sliders, 5)):
                start = time.perf_counter()
                viewer.open(address)
                print(f"the page is drawn in {time.perf_counter() - start:.1f} s")
                _time_acts(viewer, process, acts, places)
                start = time.perf_counter()
                with viewer.page.expect_event("load", timeout=1_800_000):
                    viewer.page.click("#apply")
                print(f"Apply gave the page back in {time.perf_counter() - start:.1f} s")
                viewer.page.get_by_text("Outputs are up to date").wait_for(timeout=1_800_000)
                print(f"Apply took {time.perf_counter() - start:.1f} s after those, at {places} places")
        print(f"the server holds {process.memory_info().rss / 2**20:.0f} MiB, and {_peak_mib(process):.0f} at its peak")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
