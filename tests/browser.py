"""Opening a report, or `fmi review`, in headless Chromium."""

import shutil
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass, field

from playwright.sync_api import Page, sync_playwright

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
_OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
# It also makes what the modules export global, for the tests to look at.
SETTLE = """async () => {
  const { imports } = JSON.parse(document.querySelector("[type=importmap]").textContent);
  for (const name in imports) Object.assign(window, await import(name));
  const isBusy = () => queue.waiting || live.wanted || live.asking || queue.frame || !tiles.size ||
    [...tiles.values()].some(({ image }) => !image.complete);
  const end = Date.now() + 60000;
  for (let quiet = 0; quiet < 2; quiet = isBusy() ? 0 : quiet + 1) {
    if (Date.now() > end) throw new Error("the page did not settle");
    await new Promise((done) => setTimeout(done, 10));
  }
}"""


@dataclass
class Viewer:
    page: Page
    errors: list = field(default_factory=list)
    requests: list = field(default_factory=list)

    def settle(self):
        """Wait until every action is done, and the tiles and curves in view are loaded and drawn."""
        self.page.evaluate(SETTLE)

    def picture(self):
        self.settle()
        return self.page.locator("#log").screenshot()

    def on_screen(self, track, azimuth, depth):
        self.settle()
        return self.page.evaluate(
            "([name, azimuth, depth]) => { const box = canvas.getBoundingClientRect();"
            " const track = data.tracks.find((one) => one.name === name);"
            " return [box.left + xOf(track, azimuth * DEGREE), box.top + yOf(depth)]; }",
            [track, azimuth, depth],
        )

    def click_wall(self, track, azimuth, depth):
        self.page.mouse.click(*self.on_screen(track, azimuth, depth))
        self.settle()

    def drag(self, track, *places):
        """Through these (azimuth, depth)."""
        first, *others = (self.on_screen(track, *place) for place in places)
        self.page.mouse.move(*first)
        self.page.mouse.down()
        for place in others:
            self.page.mouse.move(*place, steps=3)
        self.page.mouse.up()
        self.settle()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.settle()

    def go_to(self, depth):
        self.page.fill("#depth", str(depth))
        self.press("Enter")

    def open(self, address):
        self.page.goto(address)
        self.settle()

    def new_tab(self):
        tab = _watched(self.page.context.new_page(), self.errors, self.requests)
        tab.open(self.page.url)
        return tab


def _watched(page, errors, requests):
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    return Viewer(page, errors, requests)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=_OFFLINE)
        yield browser
        browser.close()


@contextmanager
def page_in(browser):
    """With a storage of its own."""
    with browser.new_context(viewport={"width": 1280, "height": 800}) as context:
        yield _watched(context.new_page(), [], [])


@contextmanager
def browser_page():
    with chromium() as browser, page_in(browser) as viewer:
        yield viewer


@contextmanager
def reviewing(folder, *flags):
    """Yield the process of `fmi review` and its address."""
    command = [sys.executable, "-c", "import fmi.cli; fmi.cli.app()", "review", folder, "--quiet", *map(str, flags)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server, server.stdout.readline().strip()
        finally:
            server.terminate()
