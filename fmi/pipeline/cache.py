"""What each block of a run gave, kept in its folder so that a review need not work it out again.

A result is filed under a digest of its task and of the detector's code and weights. So none can be stale: whatever has
changed is simply not found, and is done again.
"""

import zlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, partial
from operator import call
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile, ZipInfo

from fmi.core.geometry import Sinusoid
from fmi.damage.artefacts import Artefact
from fmi.parallel.memory import let_go_of_garbage
from fmi.parallel.packing import digest, pack, unpack
from fmi.parallel.workers import Mapper
from fmi.pipeline.intermediates import IntermediateStore
from fmi.pipeline.tasks import BlockRows, PlaneResult
from fmi.planes.path import Path as TracePath
from fmi.planes.plane import FeatureType, Plane
from fmi.planes.profiles import Profile
from fmi.pores.labelling import Labelled
from petro.core.threads import ahead

FILE_NAME = "review_cache.zip"
_KINDS = PlaneResult, Plane, FeatureType, Profile, TracePath, Sinusoid, Labelled, Artefact


class Cache:
    """Takes results from an `earlier` run where it can, and files all of them in a `new` archive."""

    def __init__(self, earlier: ZipFile | None = None, new: ZipFile | None = None) -> None:
        self._earlier, self._known, self._new = earlier, set(earlier.namelist() if earlier else ()), new
        self._first_pass = ""  # a digest of all its tasks, on which every later one depends
        self.knew_the_image = False  # the earlier run had the same first pass, and so the same pixels and scale

    @property
    def is_filing(self) -> bool:
        return self._new is not None

    def map(
        self, run: Mapper, work: partial, tasks: Iterable[Any], intermediates: IntermediateStore | None
    ) -> Iterator[Any]:
        """The result of `work` on each task in order, and after the first pass on its block's `intermediates`."""
        keys, every = deque[str](), list[str]()

        def still_to_do() -> Iterator[Callable[[], Any]]:
            keyed = ((task, self._key(work, task) if self._new or self._known else "") for task in tasks)
            for task, key in ahead(keyed) if self._known else keyed:
                keys.append(key)
                every.append(key)
                if key not in self._known:
                    rows = intermediates.for_a_worker(task.block) if intermediates else None
                    yield partial(_done, partial(work, task), rows, packed=bool(self._new))

        for result, content in run(call, still_to_do()):
            while (key := keys.popleft()) in self._known:
                yield self._recalled(key)
            self._keep(key, content)
            yield result
            del result, content  # or they would be held while the next block is worked on
        yield from map(self._recalled, keys)
        if not intermediates:
            self._first_pass = digest(every)
            self.knew_the_image = self._known.issuperset(every)

    def _key(self, work: partial, task: Any) -> str:
        return digest((_detector_digest(), self._first_pass, work.func.__name__, work.keywords, task))

    def _recalled(self, key: str) -> Any:
        assert self._earlier
        self._keep(key, content := self._earlier.read(key))
        return unpack(content, _KINDS)

    def _keep(self, key: str, content: bytes) -> None:
        if self._new:
            member = ZipInfo(key)  # with no date, so that two runs write the same file
            member.comment = _seal(key, zlib.crc32(content))
            self._new.writestr(member, content)


@contextmanager
def open_cache(earlier: Path | None, new: Path | None) -> Iterator[Cache]:
    """Those in one folder, if it has them whole, and a place for them in another."""
    with ExitStack() as files:
        known = None
        with suppress(OSError, BadZipFile, EOFError, RuntimeError, ValueError, zlib.error):
            if earlier and (archive := files.enter_context(ZipFile(earlier / FILE_NAME))).testzip() is None:
                is_ours = all(one.comment == _seal(one.filename, one.CRC) for one in archive.infolist())
                known = archive if is_ours else None
        yield Cache(known, files.enter_context(ZipFile(new / FILE_NAME, "w")) if new else None)


def _seal(key: str, checksum: int) -> bytes:
    """A program that changes a member mends its checksum, but not this."""
    return b"%08x" % zlib.crc32(key.encode(), checksum)


def _done(work: partial, rows: Callable[[], BlockRows] | None, *, packed: bool) -> tuple[Any, bytes]:
    let_go_of_garbage()
    result = work(rows()) if rows else work()
    return result, pack(result) if packed else b""


@cache
def _detector_digest() -> str:
    package = Path(__file__).parents[1]
    files = sorted(path for path in package.glob("*/*") if path.is_file())
    return digest([path.read_bytes() for path in files])
