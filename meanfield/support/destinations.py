"""What an output's name leads to, whether it may be written, and how: a file, or a stream."""

from __future__ import annotations

import errno
import os
import re
import shutil
import stat
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from meanfield.support.errors import InputError, Location

FilePath = str | os.PathLike[str]

STDOUT = 1
STDERR = 2

_STANDARD_NAMES = {STDOUT: "standard output", STDERR: "standard error"}
_DESCRIPTOR = re.compile(r"(?:/dev|(?P<process>/proc/\d+)(?:/task/\d+)?)/fd/(?P<number>\d{1,9})")
_MOST_LINKS = 40  # As many as Linux follows.
_ANY_WRITE_BIT = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
_NAME_A_FILE = "Name a file in a folder that exists and that you may write to."


class ClosedPipeError(InputError):
    """The reader of a stream has gone, as `head` does when it has enough."""


@dataclass(frozen=True)
class Destination:
    """A file, which is replaced whole, or a stream, which is only ever added to.

    `descriptor` is this process's own, for a name such as /dev/stdout. `identity` is equal for all
    the names of one file or pipe. A terminal or /dev/null, which many may share, has none.
    """

    path: str
    is_stream: bool
    descriptor: int | None
    identity: tuple[int, int] | str | None

    def is_same(self, other: Destination) -> bool:
        return self.identity is not None and self.identity == other.identity

    def write(self, data: bytes) -> None:
        with _explain_errors(self.path):
            if self.descriptor is not None:
                _append_to_descriptor(self.descriptor, data)
            elif self.is_stream:
                with open(self.path, "ab") as stream:
                    stream.write(data)
            else:
                _replace_file(Path(os.path.realpath(self.path)), data)


def locate(path: FilePath) -> Destination:
    """Where a name leads, through any links. It need not exist, and nothing is opened."""
    name = os.fspath(path)
    link = _find_descriptor_link(name)
    if link and link["process"] in (None, os.path.realpath("/proc/self")):
        return locate_descriptor(int(link["number"]), name)
    try:
        status = os.stat(name)
    except OSError:
        return Destination(name, bool(link), None, os.path.normcase(os.path.realpath(name)))
    is_stream = bool(link) or not stat.S_ISREG(status.st_mode)
    return Destination(name, is_stream, None, _identify(status))


def locate_descriptor(descriptor: int, name: str = "") -> Destination:
    try:
        return Destination(name, True, descriptor, _identify(os.fstat(descriptor)))
    except OSError:
        return Destination(name, True, descriptor, None)


def _identify(status: os.stat_result) -> tuple[int, int] | None:
    # Some network drives give every file the number 0.
    is_shared = stat.S_ISCHR(status.st_mode) or not status.st_ino
    return None if is_shared else (status.st_dev, status.st_ino)


def _find_descriptor_link(name: str) -> re.Match[str] | None:
    """Follow links one at a time: `realpath` would go on to the file behind a descriptor."""
    for _ in range(_MOST_LINKS):
        folder = os.path.realpath(os.path.dirname(name))
        name = os.path.join(folder, os.path.basename(name))
        if (link := _DESCRIPTOR.fullmatch(name)) or not os.path.islink(name):
            return link
        name = os.path.join(folder, os.readlink(name))
    return None


def check_destination(path: FilePath) -> Destination:
    """Where a name leads, or an `InputError` if a write there would fail or would lose text."""
    if not isinstance(path, str | os.PathLike) or "\0" in os.fspath(path) or not os.fspath(path):
        raise InputError(f"an output must be a file's name, got {path!r:.60}", _NAME_A_FILE)
    with _explain_errors(os.fspath(path)):
        found = locate(path)
        if found.descriptor is not None:
            _require_open_for_writing(found.descriptor)
        else:
            _require_writable(found)
    for descriptor, stream_name in _STANDARD_NAMES.items():
        if not found.is_same(standard := locate_descriptor(descriptor, found.path)):
            continue
        if found.is_stream:
            return standard  # Two descriptors of one file would write over each other.
        cause = f"{stream_name} goes to this file, and what is printed there would be lost"
        remedy = "Choose another name, or /dev/stdout to have both in one file."
        raise InputError(cause, remedy, Location(found.path))
    return found


def _require_open_for_writing(descriptor: int) -> None:
    import fcntl  # Windows has none, and no names for descriptors either.

    if fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
        raise OSError(errno.EBADF, "it is open only for reading")


def _require_writable(found: Destination) -> None:
    try:
        mode = os.stat(found.path).st_mode
    except FileNotFoundError:
        # `realpath` drops "nowhere/..", and so may name a file that the system does not find.
        is_phantom = os.path.lexists(os.path.realpath(found.path))
        if is_phantom or not os.path.isdir(os.path.dirname(found.path) or "."):
            raise OSError(errno.ENOENT, "its folder must exist, and does not") from None
    else:
        if stat.S_ISDIR(mode):
            raise OSError(errno.EISDIR, "it is a folder")
        if stat.S_ISBLK(mode) or stat.S_ISSOCK(mode):
            raise OSError(errno.EINVAL, "it is a disk or a socket")
        # The system lets root write to anything, so the mode is read too.
        if not mode & _ANY_WRITE_BIT or not os.access(found.path, os.W_OK):
            remedy = "Choose another name, or make it writable."
            raise InputError("cannot write it: it is read-only", remedy, Location(found.path))
    if not found.is_stream:
        with _name_draft(Path(os.path.realpath(found.path))) as draft:
            draft.touch(exist_ok=False)  # Only a trial shows that a folder takes a new file.


def _append_to_descriptor(descriptor: int, data: bytes) -> None:
    for printed in filter(None, (sys.stdout, sys.stderr)):
        with suppress(OSError, ValueError):
            printed.flush()  # What was printed earlier must come first.
    if stat.S_ISREG(os.fstat(descriptor).st_mode):
        os.lseek(descriptor, 0, os.SEEK_END)
    with open(descriptor, "wb", closefd=False) as stream:
        stream.write(data)


def _replace_file(target: Path, data: bytes) -> None:
    with _name_draft(target) as draft:
        with open(draft, "xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)


@contextmanager
def _name_draft(target: Path) -> Iterator[Path]:
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _explain_errors(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        kind = ClosedPipeError if isinstance(error, BrokenPipeError) else InputError
        is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        remedy = "Make room, or name a file on another disk." if is_full else _NAME_A_FILE
        raise kind(f"cannot write it: {error.strerror}", remedy, Location(name)) from None
