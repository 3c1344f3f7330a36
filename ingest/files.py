"""Input files and zip members as lines of text, however they were saved, within stated limits."""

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
from ingest.sheets import WORKBOOK_PART, Sheet, sheets_in

LONGEST_LINE = 100_000
LARGEST_FILE_BYTES = 8 * 2**30
LARGEST_ZIP_BYTES = 64 * 2**30
LARGEST_WORKBOOK_BYTES = 200 * 2**20
HIGHEST_COMPRESSION = 500
MOST_ZIP_MEMBERS = 5_000
_HEAD_LINES = 40
_ZIP = b"PK\x03\x04"
# Members that mark a zip as an office document.
_DOCUMENT_PARTS = {"[Content_Types].xml", "mimetype", "Index/Document.iwa"}
_SAVE_AS = "save it as xlsx or CSV"
_NOT_TEXT = "binary, or UTF-16 without a byte-order mark; if it is text, save it as UTF-8"
# What a file is, by a pattern of its first bytes.
_BINARY_KINDS = {
    rb"\xd0\xcf\x11\xe0": f"an old Office file (xls), or one locked by a password; {_SAVE_AS}, with no password",
    rb"PK\x03\x04.{26}mimetype.{,100}spreadsheet": f"an OpenDocument spreadsheet; {_SAVE_AS}",
    rb"PK\x03\x04": f"a zip inside a zip, or a document that is no xlsx workbook; unzip it, or {_SAVE_AS}",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!|\xfd7zXZ|BZh\d1AY": "an archive that is no zip; unpack it",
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
        """The error for one line of a file."""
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
        """The day when the file was last saved, in UTC."""
        return datetime.fromtimestamp(self.path.stat().st_mtime, UTC).date()


@dataclass(frozen=True)
class InputFile:
    """A file, a member of a zip, or a sheet of a workbook. Members are streamed, never unpacked to disk."""

    container: Container
    name: str
    member: str | None = None
    sheet: Sheet | None = field(default=None, repr=False)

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
        """The bytes, as a stream. A failure to read them raises InputError."""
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
        """Enough of the start to show a byte-order mark, or the signature of a binary format."""
        with self.open() as stream:
            return stream.read(2**16)

    @cached_property
    def start_text(self) -> str:
        """Enough text to recognize the file by, however long its lines are. Accented letters may be lost."""
        with open_text(io.BytesIO(self.first_bytes), "replace") as text:
            return text.read().removeprefix("\ufeff")

    @property
    def is_empty_zip(self) -> bool:
        """Whether the file is a zip without a member."""
        return self.first_bytes.startswith(b"PK\x05\x06")

    @property
    def binary_kind(self) -> str | None:
        """What the file is, if it is not text."""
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

    def lines(self, longest: int = LONGEST_LINE) -> Iterator[tuple[int, str]]:
        """Numbered lines, each with its line feed; a last line that lacks one may have been cut off."""
        with self.open() as stream:
            try:
                # The two extra characters are a byte-order mark and the first one over the limit.
                for number, line in enumerate(decode_lines(stream, longest + 2), 1):
                    if len(line) > longest:
                        raise InputError.at(self, number, f"over the limit of {longest:,} characters a line")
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
    if unpacked_bytes > LARGEST_WORKBOOK_BYTES:
        raise InputError(f"{file}: over the limit of 200 MiB unpacked for a workbook")
    with file.open() as stream:
        saved = io.BytesIO(stream.read(LARGEST_WORKBOOK_BYTES))
    try:
        sheets = sheets_in(saved)
    except Exception as error:  # openpyxl raises many kinds on a damaged file
        raise InputError(f"{file}: not a readable xlsx workbook ({error})") from None
    return [replace(file, name=f"{file.name}/{sheet.title}", sheet=sheet) for sheet in sheets]


def _is_clutter(parts: tuple[str, ...]) -> bool:
    return any(part.startswith((".", "~$", "__MACOSX")) and part != ".." for part in parts)


def _members(file: InputFile) -> list[zipfile.ZipInfo]:
    with file.open() as stream:
        try:
            with zipfile.ZipFile(stream) as archive:
                members = [member for member in archive.infolist() if not member.is_dir()]
        except (zipfile.BadZipFile, OSError, NotImplementedError) as error:
            raise InputError(f"{file}: the zip is corrupt or cut off ({error})") from None
    if len(members) > MOST_ZIP_MEMBERS or sum(member.file_size for member in members) > LARGEST_ZIP_BYTES:
        raise InputError(f"{file}: over the limit of {MOST_ZIP_MEMBERS:,} members or 64 GiB unpacked")
    for member in members:
        if member.file_size > min(LARGEST_FILE_BYTES, max(HIGHEST_COMPRESSION * member.compress_size, 2**24)):
            raise InputError(
                f"{file}/{member.filename}: unpacks to {member.file_size:,} bytes, over the limit of "
                f"8 GiB or {HIGHEST_COMPRESSION} times its packed size"
            )
    if not members:
        raise InputError(f"{file}: the zip is empty")
    return members


def _unpacked(file: InputFile) -> list[InputFile]:
    """A workbook's sheets, a zip's members, or else the file. Inside a zip, only a workbook is opened."""
    if not file.first_bytes.startswith(_ZIP):
        return [file]
    members = _members(file)
    names = {member.filename for member in members}
    if WORKBOOK_PART in names:
        return _sheets(file, sum(member.file_size for member in members))
    if file.member or names & _DOCUMENT_PARTS:
        return [file]
    wanted = sorted(name for name in names if not _is_clutter(PurePosixPath(name).parts))
    return [f for name in wanted for f in _unpacked(InputFile(file.container, f"{file.name}/{name}", name))]


def plain_files_in(folder: Path) -> list[Path]:
    """The files under a folder, less hidden ones and the pictures and frames that a browser saves beside a page."""
    found = [path for path in sorted(folder.rglob("*")) if path.is_file()]
    beside_a_page = {p.with_name(f"{p.stem}_files") for p in found if p.suffix.lower() in (".htm", ".html")}
    return [
        p for p in found if not _is_clutter(p.relative_to(folder).parts) and p.parent not in beside_a_page
    ]


def files_in(path: Path, name: str | None = None) -> list[InputFile]:
    """The file itself, a zip's members, a workbook's sheets, or everything under a folder."""
    if path.is_dir():
        return [file for p in plain_files_in(path) for file in files_in(p, p.relative_to(path).as_posix())]
    if not path.is_file():
        raise InputError(f"{path}: no such file or folder")
    file = InputFile(Container(path), name or path.name)
    if path.stat().st_size > LARGEST_FILE_BYTES and not file.first_bytes.startswith(_ZIP):
        raise InputError(f"{path}: over the limit of 8 GiB a file")
    return _unpacked(file)
