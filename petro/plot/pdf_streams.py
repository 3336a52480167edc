"""A PDF's bulk, kept in a file. pikepdf holds in memory every stream that it is given, but none that it opens."""

import threading
import zlib
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np
import pikepdf

from petro.plot.jpeg import as_jpeg

Place = tuple[int, int]  # what `Pdf.get_object` takes
_FIRST_OBJECTS = b"<< /Type /Catalog /Pages 2 0 R >>", b"<< /Type /Pages /Kids [] /Count 0 >>"
_IMAGE = "/Type /XObject /Subtype /Image /Height {} /Width {} /ColorSpace /DeviceRGB /BitsPerComponent 8"
_DAMAGE = OSError, KeyError, AttributeError, TypeError, pikepdf.PdfError, pikepdf.PasswordError


class Stream(NamedTuple):
    entries: str  # of its dictionary
    content: bytes

    @classmethod
    def of_operators(cls, operators: list[str]) -> "Stream":
        return cls("/Filter /FlateDecode", zlib.compress("\n".join(operators).encode("ascii"), 3))

    @classmethod
    def of_image(cls, rgb: np.ndarray, jpeg: tuple[int, bool] | None = None) -> "Stream":
        """Lossless, unless JPEG's quality is given, and whether its colour is coarse."""
        if jpeg:
            return cls.of_jpeg(as_jpeg(rgb, *jpeg), *rgb.shape[:2])
        return cls(f"{_IMAGE.format(*rgb.shape)} /Filter /FlateDecode", zlib.compress(rgb.tobytes(), 2))

    @classmethod
    def of_jpeg(cls, content: bytes, rows: int, columns: int) -> "Stream":
        return cls(f"{_IMAGE.format(rows, columns)} /Filter /DCTDecode", content)


class EarlierImages:
    """The JPEG images on the pages of a PDF that was written here, by name. One that cannot be read has none."""

    def __init__(self, path: Path | None) -> None:
        self._pdf, self._images, self._reading = pikepdf.new(), dict[str, pikepdf.Object](), threading.Lock()
        with suppress(*_DAMAGE):
            if path and not path.is_symlink():
                self._pdf = pikepdf.open(path, attempt_recovery=False, access_mode=pikepdf.AccessMode.stream)
                self._images = {name: one for page in self._pdf.pages for name, one in page.Resources.XObject.items()}

    def get(self, name: str) -> Stream | None:
        with self._reading, suppress(*_DAMAGE):
            if (image := self._images[name]).Filter == pikepdf.Name.DCTDecode:
                return Stream.of_jpeg(image.read_raw_bytes(), int(image.Height), int(image.Width))
        return None

    def close(self) -> None:
        self._pdf.close()


class StreamFile:
    """Writes a PDF of no pages into an empty `file`."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self._starts = file, list[int]()
        file.write(b"%PDF-1.4\n")
        for body in _FIRST_OBJECTS:
            self._add_object(body)

    def add(self, stream: Stream) -> Place:
        head = f"<< {stream.entries} /Length {len(stream.content)} >>".encode()
        self._add_object(b"%s\nstream\n%s\nendstream" % (head, stream.content))
        return len(self._starts), 0

    def finished(self) -> pikepdf.Pdf:
        table, size = self._file.tell(), len(self._starts) + 1
        self._file.write(b"xref\n0 %d\n0000000000 65535 f \n" % size)
        self._file.writelines(b"%010d 00000 n \n" % start for start in self._starts)
        self._file.write(b"trailer\n<< /Size %d /Root 1 0 R >>\nstartxref\n%d\n%%%%EOF\n" % (size, table))
        self._file.seek(0)
        return pikepdf.open(self._file, attempt_recovery=False, access_mode=pikepdf.AccessMode.stream)

    def _add_object(self, body: bytes) -> None:
        self._starts.append(self._file.tell())
        self._file.write(b"%d 0 obj\n%s\nendobj\n" % (len(self._starts), body))
