"""Opens input files, zip members and worksheets as text, in any common encoding and within size limits."""

import hashlib
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime
from functools import cached_property
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import IO, Self

from am_engine.decoding import decode_lines, open_text
from ingest.sheets import WORKBOOK_PART, Worksheet, read_sheets

MAX_LINE_LENGTH = 100_000
MAX_FILE_BYTES = 8 * 2**30
MAX_ZIP_BYTES = 64 * 2**30
MAX_WORKBOOK_BYTES = 200 * 2**20
MAX_COMPRESSION_RATIO = 500
MAX_ZIP_MEMBERS = 5_000
_HEAD_LINES = 40
_ZIP = b"PK\x03\x04"
# Members that mark a zip as an office document.
_DOCUMENT_PARTS = {"[Content_Types].xml", "mimetype", "Index/Document.iwa"}
_SAVE_AS = "save it as xlsx or CSV"
_NOT_TEXT = "binary, or UTF-16 without a byte-order mark; if it is text, save it as UTF-8"
# Descriptions of binary formats, keyed by a pattern that matches the file's first bytes.
_BINARY_KINDS = {
    rb"\xd0\xcf\x11\xe0": f"an old Office file (xls), or one locked by a password; {_SAVE_AS}, with no password",
    rb"PK\x03\x04.{26}mimetype.{,100}spreadsheet": f"an OpenDocument spreadsheet; {_SAVE_AS}",
    rb"PK\x03\x04": f"a zip inside a zip, or a document that is not an xlsx workbook; unzip it, or {_SAVE_AS}",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!|\xfd7zXZ|BZh\d1AY": "an archive that is not a zip; extract its files first",
    rb"%PDF-": "a PDF",
}


class InputError(Exception):
    """Input that cannot be used. The message names the file, and the line where there is one.

    If a reader traced the error to one line, `path` is the file on disk and `line` is the line's number.
    """

    def __init__(self, message: str, path: Path | None = None, line: int | None = None) -> None:
        super().__init__(message)
        self.path, self.line = path, line

    @classmethod
    def at(cls, file: "InputFile", line: int, cause: str) -> Self:
        """Create an error that points to one line of a file."""
        return cls(f"{file}, line {line}: {cause}", file.container.path, line)


@dataclass(frozen=True)
class Container:
    """A file on disk."""

    path: Path

    @cached_property
    def sha256(self) -> str:
        """The hash of the file's bytes, in hexadecimal."""
        with self.path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    @property
    def modified(self) -> date:
        """The date on which the file was last modified, in UTC."""
        return datetime.fromtimestamp(self.path.stat().st_mtime, UTC).date()


@dataclass(frozen=True)
class InputFile:
    """A file, a member of a zip, or a sheet of a workbook. Members are streamed, never unpacked to disk."""

    container: Container
    name: str
    member: str | None = None
    sheet: Worksheet | None = field(default=None, repr=False)

    def __str__(self) -> str:
        return "/".join(
            filter(None, (str(self.container.path), self.member, self.sheet.title if self.sheet else None))
        )

    def shares_workbook_with(self, other: "InputFile") -> bool:
        """Whether both are sheets of one workbook."""
        return bool(self.sheet) and (self.container, self.member) == (other.container, other.member)

    @property
    def stem(self) -> str:
        """The name in lower case, without folder or suffix."""
        return PurePosixPath(self.name.replace("\\", "/")).stem.lower()

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """Open the file as a binary stream. Raises InputError if it cannot be read."""
        try:
            if self.member is None:
                with self.container.path.open("rb") as file:
                    yield file
            else:
                with zipfile.ZipFile(self.container.path) as archive, archive.open(self.member) as stream:
                    yield stream
        except (zipfile.BadZipFile, zlib.error, EOFError) as error:
            raise InputError(f"{self}: the zip is corrupt ({error})") from None
        except (OSError, RuntimeError) as error:
            raise InputError(f"{self}: cannot be read ({error})") from None

    @cached_property
    def first_bytes(self) -> bytes:
        """The start of the file, long enough to hold a byte-order mark or the signature of a binary format."""
        with self.open() as stream:
            return stream.read(2**16)

    @cached_property
    def start_text(self) -> str:
        """The start of the file as text, for identifying its format. Accented letters may be lost."""
        with open_text(io.BytesIO(self.first_bytes), "replace") as text:
            return text.read().removeprefix("\ufeff")

    @property
    def is_empty_zip(self) -> bool:
        """Whether the file is a zip with no members."""
        return self.first_bytes.startswith(b"PK\x05\x06")

    @property
    def binary_kind(self) -> str | None:
        """A description of the file's format if it is binary, or None if it is text."""
        for pattern, kind in _BINARY_KINDS.items():
            if re.match(pattern, self.first_bytes, re.DOTALL):
                return kind
        start = self.start_text.rstrip("\0")
        controls = len(re.findall(r"[\x00-\x08\x0e-\x19]", start))
        return _NOT_TEXT if controls > len(start) / 50 else None

    @property
    def sheet_rows(self) -> list[list[str]]:
        """The sheet's cells as text."""
        return self.sheet.rows if self.sheet else []

    def lines(self, max_length: int = MAX_LINE_LENGTH) -> Iterator[tuple[int, str]]:
        """Yield each line with its number and its line feed. A last line with no line feed may have been truncated."""
        with self.open() as stream:
            try:
                # The two extra characters are a byte-order mark and the first one over the limit.
                for number, line in enumerate(decode_lines(stream, max_length + 2), 1):
                    if len(line) > max_length:
                        raise InputError.at(
                            self, number, f"the line is longer than the limit of {max_length:,} characters"
                        )
                    yield number, line.replace("\ufeff", "").replace("\x1a", "")
            except UnicodeError:
                raise InputError(f"{self}: the text is cut off or damaged") from None

    @cached_property
    def head(self) -> list[str]:
        """The first lines that are not blank."""
        return list(
            islice((line.rstrip("\n") for _, line in islice(self.lines(), 1000) if line.strip()), _HEAD_LINES)
        )


def _sheets(file: InputFile, unpacked_bytes: int) -> list[InputFile]:
    if unpacked_bytes > MAX_WORKBOOK_BYTES:
        raise InputError(f"{file}: the workbook is over the limit of 200 MiB uncompressed")
    with file.open() as stream:
        workbook = io.BytesIO(stream.read(MAX_WORKBOOK_BYTES))
    try:
        sheets = read_sheets(workbook)
    except Exception as error:  # openpyxl raises many exception types for a damaged file.
        raise InputError(f"{file}: not a readable xlsx workbook ({error})") from None
    return [replace(file, name=f"{file.name}/{sheet.title}", sheet=sheet) for sheet in sheets]


def _is_hidden_or_temporary(parts: tuple[str, ...]) -> bool:
    return any(part.startswith((".", "~$", "__MACOSX")) and part != ".." for part in parts)


def _members(file: InputFile) -> list[zipfile.ZipInfo]:
    with file.open() as stream:
        try:
            with zipfile.ZipFile(stream) as archive:
                members = [member for member in archive.infolist() if not member.is_dir()]
        except (zipfile.BadZipFile, OSError, NotImplementedError) as error:
            raise InputError(f"{file}: the zip is corrupt or cut off ({error})") from None
    if len(members) > MAX_ZIP_MEMBERS or sum(member.file_size for member in members) > MAX_ZIP_BYTES:
        raise InputError(
            f"{file}: the zip is over the limit of {MAX_ZIP_MEMBERS:,} files or 64 GiB uncompressed"
        )
    for member in members:
        if member.file_size > min(MAX_FILE_BYTES, max(MAX_COMPRESSION_RATIO * member.compress_size, 2**24)):
            raise InputError(
                f"{file}/{member.filename}: unpacks to {member.file_size:,} bytes, over the limit of "
                f"8 GiB or {MAX_COMPRESSION_RATIO} times its compressed size"
            )
    if not members:
        raise InputError(f"{file}: the zip is empty")
    return members


def _expand(file: InputFile) -> list[InputFile]:
    """Return a workbook's sheets, a zip's members, or else the file itself. Nested zips are not opened."""
    if not file.first_bytes.startswith(_ZIP):
        return [file]
    members = _members(file)
    names = {member.filename for member in members}
    if WORKBOOK_PART in names:
        return _sheets(file, sum(member.file_size for member in members))
    if file.member or names & _DOCUMENT_PARTS:
        return [file]
    visible = sorted(name for name in names if not _is_hidden_or_temporary(PurePosixPath(name).parts))
    return [
        inner for name in visible for inner in _expand(InputFile(file.container, f"{file.name}/{name}", name))
    ]


def plain_files_in(folder: Path) -> list[Path]:
    """List the files under a folder, except hidden files and the resources that a browser saves with a web page."""
    paths = [path for path in sorted(folder.rglob("*")) if path.is_file()]
    page_resource_folders = {
        p.with_name(f"{p.stem}_files") for p in paths if p.suffix.lower() in (".htm", ".html")
    }
    return [
        p
        for p in paths
        if not _is_hidden_or_temporary(p.relative_to(folder).parts) and p.parent not in page_resource_folders
    ]


def files_in(path: Path, name: str | None = None) -> list[InputFile]:
    """List the inputs at a path: the file itself, a zip's members, a workbook's sheets, or a folder's contents."""
    if path.is_dir():
        return [file for p in plain_files_in(path) for file in files_in(p, p.relative_to(path).as_posix())]
    if not path.is_file():
        raise InputError(f"{path}: no such file or folder")
    file = InputFile(Container(path), name or path.name)
    if path.stat().st_size > MAX_FILE_BYTES and not file.first_bytes.startswith(_ZIP):
        raise InputError(f"{path}: the file is over the limit of 8 GiB")
    return _expand(file)
