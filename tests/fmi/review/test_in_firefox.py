"""The report and the review in Firefox, which is driven by WebDriver BiDi."""

import json
import re
import shutil
import subprocess
import time

import pytest
from websockets.sync.client import connect

from tests.browser import SETTLE, reviewing
from tests.fmi.review.well import saved_edits
from tests.helpers import command

FIREFOX = next(filter(None, map(shutil.which, ("firefox-esr", "firefox"))), None)
pytestmark = pytest.mark.skipif(FIREFOX is None, reason="Firefox is not on PATH")


class Firefox:
    def __init__(self, socket):
        self.socket, self.errors = socket, []
        self.send("session.new", capabilities={})
        self.send("session.subscribe", events=["log.entryAdded"])
        self.tab = self.send("browsingContext.create", type="tab")["context"]

    def send(self, method, **params):
        self.socket.send(json.dumps({"id": 1, "method": method, "params": params}))
        while (answer := json.loads(self.socket.recv(90)))["type"] == "event":
            self.errors += [answer["params"]["text"]] * (answer["params"]["level"] == "error")
        assert answer["type"] == "success", answer
        return answer["result"]

    def value(self, expression):
        answer = self.send("script.evaluate", expression=expression, target={"context": self.tab}, awaitPromise=True)
        assert answer["type"] == "success", answer
        return answer["result"].get("value")

    def open(self, address):
        self.send("browsingContext.navigate", context=self.tab, url=address, wait="complete")
        self.value(f"({SETTLE})()")

    def press(self, keys):
        strokes = [{"type": kind, "value": key} for key in keys for kind in ("keyDown", "keyUp")]
        self.send("input.performActions", context=self.tab, actions=[{"type": "key", "id": "k", "actions": strokes}])
        self.value(f"({SETTLE})()")


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    profile = tmp_path_factory.mktemp("profile")
    (profile / "user.js").write_text('user_pref("network.dns.disabled", true);\n')  # it needs no other machine
    arguments = [FIREFOX, "--headless", "--profile", profile, "--remote-debugging-port", "0", "about:blank"]
    with (log := profile / "log").open("w") as file, subprocess.Popen(arguments, stdout=file, stderr=file) as process:
        try:
            end = time.monotonic() + 120
            while not (address := re.search(r"ws://127\.0\.0\.1:\d+", log.read_text())):
                assert process.poll() is None, log.read_text()
                assert time.monotonic() < end
                time.sleep(0.1)
            with connect(f"{address[0]}/session", proxy=None) as socket:
                yield Firefox(socket)
        finally:
            process.terminate()


def reject_a_pick(firefox):
    firefox.value('Object.assign(element("tour-wall") ?? {}, { checked: false }); 0')
    firefox.press("jr")
    assert firefox.value('element("edit-count").textContent') == "Edits: 1"
    assert firefox.value("[...tiles.values()].every(({ image }) => image.naturalWidth > 0)")
    assert firefox.errors == []


def test_the_report(firefox, arguments, tmp_path):
    command("fmi", "run", *arguments[:-4], "-o", tmp_path)
    firefox.open((tmp_path / "report.html").as_uri())
    reject_a_pick(firefox)


def test_the_review(firefox, folder):
    with reviewing(folder, "--jobs", 1) as (_, address):
        firefox.open(address)
        reject_a_pick(firefox)
    assert saved_edits(folder)[0]["status"] == "rejected"
