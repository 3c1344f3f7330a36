"""Input files and zip members as lines of text, however they were saved, within stated limits."""

import codecs
import hashlib
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import cached_property
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import IO, Any

LONGEST_LINE = 100_000
LARGEST_FILE_BYTES = 8 * 2**30
LARGEST_ZIP_BYTES = 64 * 2**30
LARGEST_WORKBOOK_BYTES = 200 * 2**20
HIGHEST_COMPRESSION = 500
MOST_ZIP_MEMBERS = 5_000
_HEAD_LINES = 40
# Stands in a sheet for a formula that was saved without its value, which would otherwise pass for a blank.
UNCOMPUTED = "#UNCOMPUTED!"


def _as_windows_1252(error: Any) -> tuple[str, int]:
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("windows-1252", _as_windows_1252)


class InputError(Exception):
    """Input that cannot be used. The message names the file, and the line where there is one."""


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
    sheet: str | None = None

    def __str__(self) -> str:
        return "/".join(filter(None, (str(self.container.path), self.member, self.sheet)))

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
        """Enough of the start to tell the encoding, or a zip."""
        with self.open() as stream:
            return stream.read(2**16)

    @cached_property
    def start_text(self) -> str:
        """The same as text, however long its lines are."""
        return self.first_bytes.decode(_encoding(self.first_bytes), "replace")

    @property
    def is_empty_zip(self) -> bool:
        """Whether the file is a zip without a member."""
        return self.first_bytes.startswith(b"PK\x05\x06")

    @cached_property
    def sheet_rows(self) -> list[list[str]]:
        """The sheet's cells as text."""
        saved = []
        for data_only in (True, False):
            with _workbook(self.container.path, data_only) as workbook:
                sheet = workbook[self.sheet]
                sheet.reset_dimensions()
                saved.append([[(cell.value, cell.data_type) for cell in row] for row in sheet.iter_rows()])
        # A formula whose value is empty text is saved as text with no value.
        return [
            [
                str(value)
                if value is not None
                else UNCOMPUTED * (written == "f" and kind not in ("s", "str"))
                for (value, kind), (_, written) in zip(cells, formulas, strict=True)
            ]
            for cells, formulas in zip(*saved, strict=True)
        ]

    def lines(self, longest: int = LONGEST_LINE) -> Iterator[tuple[int, str]]:
        """Numbered lines, each with its line feed; a last line that lacks one may have been cut off."""
        encoding = _encoding(self.first_bytes)
        with self.open() as stream:
            text = io.TextIOWrapper(
                stream, encoding, "windows-1252" if encoding == "utf-8-sig" else "replace"
            )
            for number, line in enumerate(iter(lambda: text.readline(longest + 1), ""), 1):
                if len(line) > longest:
                    raise InputError(
                        f"{self}, line {number}: over the limit of {longest:,} characters a line"
                    )
                yield number, line.replace("\ufeff", "").replace("\x1a", "")

    @cached_property
    def head(self) -> list[str]:
        """The first lines that are not blank."""
        return list(
            islice((line.rstrip("\n") for _, line in islice(self.lines(), 1000) if line.strip()), _HEAD_LINES)
        )


@contextmanager
def _workbook(path: Path, data_only: bool = True) -> Iterator[Any]:
    import openpyxl

    try:
        with path.open("rb") as file:
            yield openpyxl.load_workbook(file, read_only=True, data_only=data_only)
    except Exception as error:  # openpyxl raises many kinds on a damaged file
        raise InputError(f"{path}: not a readable xlsx workbook ({error})") from None


def _sheets(container: Container, name: str, unpacked_bytes: int) -> list[InputFile]:
    if unpacked_bytes > LARGEST_WORKBOOK_BYTES:
        raise InputError(f"{container.path}: over the limit of 200 MiB unpacked for a workbook")
    with _workbook(container.path) as workbook:
        titles = [sheet.title for sheet in workbook.worksheets]
    sheets = [InputFile(container, f"{name}/{title}", sheet=title) for title in titles]
    return [sheet for sheet in sheets if any(map(any, sheet.sheet_rows))]


def _encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if start.count(0) > len(start) / 3:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return "utf-8-sig"


def _is_clutter(parts: tuple[str, ...]) -> bool:
    return any(part.startswith((".", "~$", "__MACOSX")) and part != ".." for part in parts)


def _zip_members(container: Container, name: str) -> list[InputFile]:
    try:
        with zipfile.ZipFile(container.path) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
    except (zipfile.BadZipFile, OSError, NotImplementedError) as error:
        raise InputError(f"{container.path}: the zip is corrupt or cut off ({error})") from None
    if len(members) > MOST_ZIP_MEMBERS or sum(member.file_size for member in members) > LARGEST_ZIP_BYTES:
        raise InputError(
            f"{container.path}: over the limit of {MOST_ZIP_MEMBERS:,} members or 64 GiB unpacked"
        )
    for member in members:
        if member.file_size > min(LARGEST_FILE_BYTES, max(HIGHEST_COMPRESSION * member.compress_size, 2**24)):
            raise InputError(
                f"{container.path}/{member.filename}: unpacks to {member.file_size:,} bytes, over the limit of "
                f"8 GiB or {HIGHEST_COMPRESSION} times its packed size"
            )
    if not members:
        raise InputError(f"{container.path}: the zip is empty")
    if any(member.filename == "xl/workbook.xml" for member in members):
        return _sheets(container, name, sum(member.file_size for member in members))
    wanted = [m.filename for m in members if not _is_clutter(PurePosixPath(m.filename).parts)]
    return [InputFile(container, f"{name}/{member}", member) for member in sorted(set(wanted))]


def plain_files_in(folder: Path) -> list[Path]:
    """The files under a folder, less hidden ones and the pictures and frames that a browser saves beside a page."""
    found = [path for path in sorted(folder.rglob("*")) if path.is_file()]
    beside_a_page = {p.with_name(f"{p.stem}_files") for p in found if p.suffix.lower() in (".htm", ".html")}
    return [
        p for p in found if not _is_clutter(p.relative_to(folder).parts) and p.parent not in beside_a_page
    ]


def files_in(path: Path, name: str | None = None) -> list[InputFile]:
    """The file itself, a zip's members, or everything under a folder."""
    if path.is_dir():
        return [file for p in plain_files_in(path) for file in files_in(p, p.relative_to(path).as_posix())]
    if not path.is_file():
        raise InputError(f"{path}: no such file or folder")
    file = InputFile(Container(path), name or path.name)
    if file.first_bytes.startswith(b"PK\x03\x04"):
        return _zip_members(file.container, file.name)
    if path.stat().st_size > LARGEST_FILE_BYTES:
        raise InputError(f"{path}: over the limit of 8 GiB a file")
    return [file]
