"""The one file in a zip that holds the data."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PurePath

from weakhull.basics import InputError, Message, Option
from weakhull.files import _limits as limits
from weakhull.files._options import Notify, PathOrDash, ReadOptions
from weakhull.files._source import Archive, Source, opened, parsing
from weakhull.files._spelling import chosen, listed, shown

_NO_DATA = re.compile(
    r"(?i)(^|/)(readme|licen[cs]e|citations?|rights|copyright|index$)[^/]*$"
    r"|\.(md|pdf|html?|docx?|names|info|ya?ml|png|jpe?g|gif|shx|dbf|prj|cpg|sb[nx]|qix|qmd|shp\.xml)$"
)
_OFFICE = "[Content_Types].xml", "mimetype"


def _main_member(archive: Archive, asked: str | int | None, notify: Notify) -> str:
    if asked is not None and len(archive.members) > 1:
        return chosen(asked, archive.members, archive.name, "file")
    data = [member for member in archive.members if not _NO_DATA.search(member)] or archive.members
    # The description of a Darwin Core archive, and the payload of a QIIME 2 artifact.
    for pattern in (r"([^/]+/)?meta\.xml", r"[-0-9a-f]{36}/data/[^/]+"):
        if len(found := [member for member in data if re.fullmatch(pattern, member)]) == 1:
            return found[0]
    if not data:
        raise InputError(
            f"{archive.name} is a zip that holds no file.", advice="Check that it is the right one."
        )
    if len(data) > 1:
        raise InputError(
            f"{archive.name} is a zip that holds {listed(data)}.",
            advice="Choose one with " + Option("sheet") + ".",
        )
    if len({PurePath(member).stem for member in archive.members}) > 1:
        notify(
            Message(
                f"Of the files in {archive.name}, {shown(data[0])} is read.",
                advice="To change, pass " + Option("sheet") + ".",
            )
        )
    return data[0]


@contextmanager
def opened_data(
    path: PathOrDash, options: ReadOptions, notify: Notify
) -> Iterator[tuple[Source, ReadOptions]]:
    """As `opened`, but a zip gives the file in it, and then the options lack a `sheet` that chose that file."""
    with opened(path) as source:
        if not source.head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            yield source, options
            return
        if source.path is None and (data := source.peek(limits.MAX_DOCUMENT_BYTES)) is None:
            raise limits.past_limit(
                source.name, limits.MAX_DOCUMENT_BYTES, "bytes", "Name the zip, or unpack it."
            )
        with parsing(source.name, "a zip archive or an xlsx workbook"):
            file = zipfile.ZipFile(source.path or io.BytesIO(data or b""))
        with file:
            if any(member in _OFFICE for member in file.namelist()):
                yield source, options
                return
            archive = Archive(
                source.name, file, source.path.stat().st_size if source.path else source.stored_bytes
            )
            member = archive.open(_main_member(archive, options.sheet, notify))
            yield member, replace(options, sheet=None) if len(archive.members) > 1 else options


@contextmanager
def companion(source: Source, suffix: str) -> Iterator[Source | None]:
    """The file that has the same name but for its suffix, in a format that is made of several."""
    stem = source.name.removesuffix(PurePath(source.name).suffix)
    for name in (stem + suffix, stem + suffix.upper()):
        if (
            source.archive
            and (member := name.removeprefix(f"{source.archive.name}/")) in source.archive.members
        ):
            yield source.archive.open(member)
            return
        if source.path and (path := source.path.with_name(PurePath(name).name)).is_file():
            with opened(path) as found:
                yield found
            return
    yield None
