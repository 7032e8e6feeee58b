"""Bytes as people's tools save them, to plain text."""

import bz2
import codecs
import gzip
import io
import lzma
import zlib
from os import PathLike
from pathlib import Path

from antmesh.errors import InputError
from antmesh.limits import ALWAYS_UNPACKED_BYTES, MAX_FILE_BYTES, MAX_PACKING_RATIO

PACKED_SUFFIXES = (".gz", ".bz2", ".xz")
_CHUNK = 2**24
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: str | PathLike[str]) -> str:
    """A text file in any usual encoding, packed or not, with "\\n" for every line end."""
    try:
        return plain_text(read_bytes(Path(path))).decode()
    except InputError as error:
        raise InputError(f"Cannot read {Path(path).name}: {error}") from None


def read_bytes(path: Path, most: int = MAX_FILE_BYTES) -> bytes:
    """The file's content, unpacked if it is gzip, bzip2 or xz."""
    try:
        if not path.is_file():
            cause = "it is not a regular file" if path.exists() else f"there is no file {path}"
            raise InputError(f"{cause}. Check the name and the folder.")
        if path.stat().st_size > most:
            raise too_large(most)
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{error.strerror or error}. Check the name and the file's permissions.") from None
    return _unpacked(data, most)


def too_large(most: int) -> InputError:
    return InputError(f"it comes to more than {most / 2**20:,.0f} MB, the limit. Use a smaller mesh.")


def check_unpacked(size: int, packed: int, most: int) -> None:
    if size > most:
        raise too_large(most)
    if size > max(ALWAYS_UNPACKED_BYTES, MAX_PACKING_RATIO * packed):
        raise InputError(
            f"it unpacks to more than {MAX_PACKING_RATIO} times its size, the limit. "
            "If it really is a mesh, unpack it first."
        )


def plain_text(data: bytes) -> bytes:
    """UTF-8 without a byte-order mark, with "\\n" for every line end."""
    if encoding := wide_encoding(data):
        data = data.decode(encoding, "replace").encode()
    while data.startswith(codecs.BOM_UTF8):
        data = data[3:]
    data = data.rstrip(b"\0\x1a")  # Padding, and the end mark of DOS.
    if b"\0" in data:
        raise InputError("it holds binary data where text was expected. Check its format, or save it again.")
    if not data.isascii():
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text = data.decode("latin-1")  # Only names and comments can differ between code pages.
        data = text.replace("\N{NO-BREAK SPACE}", " ").replace("\N{MINUS SIGN}", "-").encode()
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, by its mark or by the zero beside each ASCII character."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2], data[1:400:2]
    for letters, zeros, encoding in ((even, odd, "utf-16-le"), (odd, even, "utf-16-be")):
        if zeros and zeros.count(0) > 0.9 * len(zeros) and min(letters, default=0) >= ord("\t"):
            return encoding
    return None


def _unpacked(data: bytes, most: int) -> bytes:
    openers = {b"\x1f\x8b\x08": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ\0": lzma.open}
    opener = next((opener for magic, opener in openers.items() if data.startswith(magic)), None)
    if opener is None:
        return data
    chunks, size = [], 0
    try:
        with opener(io.BytesIO(data)) as stream:  # type: ignore[operator]
            while chunk := stream.read(_CHUNK):
                size += len(chunk)
                check_unpacked(size, len(data), most)
                # Past this much, count first and keep later, so that a bomb is refused in little memory.
                if size <= ALWAYS_UNPACKED_BYTES:
                    chunks.append(chunk)
            if size > ALWAYS_UNPACKED_BYTES:
                chunks.clear()
                stream.seek(0)
                return stream.read()
    except (OSError, EOFError, zlib.error, lzma.LZMAError):
        raise InputError("its compressed data is cut off or damaged. Copy or compress it again.") from None
    return b"".join(chunks)
