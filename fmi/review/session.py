"""One review of a run's folder: its edits on disk, what each tab has yet to hear, and Apply."""

import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from fmi.editing.examples import examples_of
from fmi.io.edit_frames import frame_of, read_onto
from fmi.io.edits import FILE_NAME, BadInterval, Edit, Edits, SignOff, Tune, write_edits
from fmi.learning.teaching import teach, told
from fmi.review.live import LiveWell
from fmi.viewer.page_data import edit_rows, pick_rows, reopened_rows
from petro.core.errors import InputError
from petro.core.notes import Notes, Progress
from petro.io.results.folder import read_summary
from petro.io.results.moved import checksum

DRAWING = "Tables are written"  # each stage of Apply begins so from then on
OLD_PICTURES = "The report and the pictures are from before the last edits. Press Apply in fmi review to draw them."


def run_summary(folder: Path) -> dict[str, Any]:
    summary = read_summary(folder)
    if summary.get("command") != "fmi run":
        raise InputError(f"{folder}: this holds no results of `fmi run`. Give the folder that it wrote with -o.")
    return summary


def _version(path: Path) -> tuple[int, ...] | None:
    """It changes whenever the file is written or replaced."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size


class _Stopped(Exception):
    pass


class Session:
    """Hold `lock` to use it. `rewrite` writes every output of the folder again, with the edits."""

    def __init__(self, folder: Path, live: LiveWell, summary: dict[str, Any], rewrite: Callable[[Progress], Any]):
        self.folder, self.live, self.summary, self.lock = folder, live, summary, threading.Lock()
        self._rewrite, self._path = rewrite, folder / FILE_NAME
        self._revision, self._outputs = 0, 0  # these count the changes to the edits, and to the outputs
        self._job: str | None = None
        self._drawing: str | None = None  # how far the pictures are, which no edit has to wait for
        self._worker: threading.Thread | None = None
        self._failure, self._must_stop = "", False
        self._own_forests, self._preview = live.first.forests, ""  # how the forests on show did, if they are not those
        self._picks: dict[int, tuple[object, int]] = {}  # by key: what the page shows of it, and since which revision
        self._version: tuple[int, ...] | None = None
        self._edits = Edits(edits=[], frame=frame_of(live.analysis.settings, live.analysis.image))
        self._read_again()
        self._applied = self._edits.edits if self._were_applied() else None

    def _were_applied(self) -> bool:
        settings = self.live.analysis.settings
        used = {one["sha256"] for one in self.summary["inputs"] if one["path"].lower().endswith(".json")}
        used -= {
            checksum(path) for path in (settings.picks.learned_file, settings.permeability.rock_types_file) if path
        }
        has_all = checksum(self._path) in used or not (used or self._edits.edits)
        return has_all and OLD_PICTURES not in self.summary["warnings"]

    def _read_again(self) -> None:
        """Another server, or an editor, may have written the file."""
        if (version := _version(self._path)) not in (None, self._version):
            analysis = self.live.analysis
            self._take(read_onto(self._path, analysis.image, analysis.settings, Notes()), saving=False)
            self._version = version

    def _take(self, edits: Edits, *, saving: bool) -> None:
        """An edit that cannot be replayed is not saved, and one that cannot be saved is not shown."""
        edited = self.live.edited(edits.edits)
        if saving:
            write_edits(
                self._path,
                edits.changed(image=edits.image or self.live.analysis.image.name.encode(errors="replace").decode()),
            )
            self._version = _version(self._path)
        self.live.take_edits(edited)
        self._edits, self._revision, self._failure = edits, self._revision + 1, ""
        looks = {
            key: (one.plane, one.type, one.class_name, one.status, one.comment) for key, one in edited.by_key.items()
        }
        self._picks = {
            key: old if (old := self._picks.get(key)) and old[0] == feature else (feature, self._revision)
            for key, feature in looks.items()
        }

    def _change(self, change: Callable[[Edits], Edits]) -> None:
        if self._job:
            raise InputError("Not saved: Apply is at work. Make the edit when it has finished.")
        if self._preview:
            raise InputError("Not saved: this is a preview. Press Esc to end it.")
        self._read_again()
        self._take(change(self._edits), saving=True)

    def add(self, edits: list[Edit]) -> None:
        """A sign-off from the page comes first in its step. One that was loaded approved something else."""

        def added(old: Edits) -> Edits:
            if edits and isinstance(edits[0], SignOff) and "/" not in edits[0].step:
                return old.added([self.live.as_approved(edits[0]), *edits[1:]])
            return old.added(edits)

        self._change(added)

    def toggle_preview(self) -> None:
        """Show the well as the edits so far would teach it, or again as it is. Nothing is written."""
        self._read_again()
        if self._preview:
            forests, self._preview = self._own_forests, ""
        else:
            forests, trial = teach(examples_of(self.live.analysis))
            self._preview = told(trial)
        self.live.take_forests(forests, as_preview=bool(self._preview))
        self._revision += 1

    def travel(self, way: str, since: int) -> dict[str, Any] | None:
        """Undo or redo a step, and return one of its edits. A tab may not undo what it has not yet shown."""
        self._read_again()
        if since != self._revision:
            raise InputError(f"Another tab has just made an edit, so there was no {way}. Look, and try again.")
        moved = (self._edits.edits if way == "undo" else self._edits.undone)[-1:]
        self._change(Edits.after_undo if way == "undo" else Edits.after_redo)
        return edit_rows(moved)[0] if moved else None

    def state(self, since: int) -> dict[str, Any]:
        """All that has changed since a revision."""
        problem = self._failure
        try:
            self._read_again()
        except InputError as error:
            problem = str(error)
        state = {"revision": self._revision, "outputs": self._outputs, "job": self._job, "problem": problem}
        state |= {"isApplied": self._edits.edits == self._applied, "preview": self._preview, "drawing": self._drawing}
        if since == self._revision:
            return state
        picks, edits = self.live.first.by_key, self._edits.edits
        changed = {key: self.live.as_shown(pick) for key, pick in picks.items() if self._picks[key][1] > since}
        review = {"edits": edit_rows(_for_the_page(edits)), "count": len(edits), "undone": len(self._edits.undone)}
        review |= {"idle": self.live.idle(), "last": edit_rows(edits[-1:])[0] if edits else None}
        review["reopened"] = reopened_rows(self.live.analysis)
        review["steps"] = list({*(edit.step for edit in (*edits, *self._edits.undone)), *self._edits.dropped})
        return state | {"picks": pick_rows(self.live.analysis, changed), "pickCount": len(picks), "review": review}

    def apply(self) -> None:
        """Start to rewrite the outputs. `state` tells how it goes."""
        if self._job:
            return
        self.close()
        if run_summary(self.folder) != self.summary:
            raise InputError(
                "Another run has written this folder since the review began. Your edits are saved: "
                "start fmi review again, to see them on that run."
            )
        self._change(lambda edits: edits)  # so that the file is there, whatever became of it
        self._job = "Applying"
        self._worker = threading.Thread(target=self._apply, args=(self._edits.edits,))
        self._worker.start()

    def _apply(self, edits: list[Edit]) -> None:
        def take_tables() -> None:
            if self._job:
                self.summary, self._applied = run_summary(self.folder), edits
                self._outputs, self._job = self._outputs + 1, None

        def progress(stage: str, done: int, total: int) -> None:
            if self._must_stop:
                raise _Stopped
            told = f"{stage}: {done / total:.0%}" if total > 1 else stage
            if stage.startswith(DRAWING):
                self._drawing = told
                take_tables()
            else:
                self._job = told

        failure = "Apply failed; the terminal says why. The earlier outputs and your edits are whole."
        try:
            self._rewrite(progress)
            take_tables()
            failure = ""
        except (InputError, OSError) as error:
            failure = (
                f"Apply failed, and changed {'the tables but no picture' if self._drawing else 'nothing'}: {error}"
            )
        except _Stopped:
            failure = ""
        finally:
            if self._drawing:
                self.summary = read_summary(self.folder) or self.summary
                self._applied = None if OLD_PICTURES in self.summary["warnings"] else edits
            self._job, self._drawing, self._failure = None, None, failure

    def close(self) -> None:
        """An Apply that is under way gives up, and leaves what it has not yet replaced."""
        self._must_stop = True
        if self._worker:
            self._worker.join()
        self._must_stop = False


def _for_the_page(edits: list[Edit]) -> list[Edit]:
    """Those with an interval, which it draws, and the first use of each class, which gives that class its key."""
    classes: dict[tuple[str, str], Edit] = {}
    for edit in edits:
        if name := getattr(edit, "class_name", None):
            classes.setdefault((name, getattr(edit, "type", "")), edit)
    return [*classes.values(), *(edit for edit in edits if isinstance(edit, SignOff | BadInterval | Tune))]
