"""Lists the files under a path that may hold music."""

import os
import stat
from collections import deque
from dataclasses import dataclass, field

from chromadb_music.ingest.files.paths import format_by_name, is_clutter, to_text


@dataclass(frozen=True, slots=True)
class DiskFile:
    """A file to open or, with a `problem`, a file or folder that cannot be."""

    path: str
    location: str
    size: int = 0
    stamp: str | None = None
    problem: str | None = None
    named_by_user: bool = False


@dataclass
class Listing:
    files: list[DiskFile] = field(default_factory=list)
    other_files: int = 0


def walk(root: str) -> Listing:
    if not os.path.isdir(root):
        return Listing([_describe(root, named_by_user=True)])
    listing = Listing()
    visited = set()
    # Links to folders wait until last, so that a folder reached both ways keeps its real name.
    folders = deque([root])
    while folders:
        folder = folders.popleft()
        try:
            status = os.stat(folder)
            identity = (status.st_dev, status.st_ino or os.path.realpath(folder))
            if identity in visited:
                continue
            visited.add(identity)
            with os.scandir(folder) as scan:
                children = sorted(scan, key=lambda child: child.name)
        except OSError as error:
            problem = f"cannot list this folder: {error.strerror}"
            listing.files.append(DiskFile(folder, to_text(folder), problem=problem))
            continue
        for child in children:
            if is_clutter(child.name):
                continue
            if _is_folder(child):
                if not child.is_symlink():
                    folders.appendleft(child.path)
                elif not _leads_above(child.path, root):
                    folders.append(child.path)
            elif (named := format_by_name(child.name)) == "other":
                listing.other_files += 1
            elif (file := _describe(child.path)).problem and named is None:
                listing.other_files += 1  # a socket or a dead link with no sign of music
            else:
                listing.files.append(file)
    listing.files.sort(key=lambda file: file.location)
    return listing


def _is_folder(child: os.DirEntry[str]) -> bool:
    try:
        return child.is_dir()
    except OSError:  # a link to itself
        return False


def _leads_above(link: str, root: str) -> bool:
    """Whether a link is a loop that would also pull in the root's neighbours."""
    return os.path.join(root, "").startswith(os.path.join(os.path.realpath(link), ""))


def _describe(path: str, named_by_user: bool = False) -> DiskFile:
    location = to_text(path)
    try:
        status = os.stat(path)
    except OSError as error:
        return DiskFile(path, location, problem=f"cannot open the file: {error.strerror}")
    if not stat.S_ISREG(status.st_mode):
        return DiskFile(path, location, problem="not a regular file")
    # The change time catches an edit that keeps the size and restores the modification time.
    stamp = f"{status.st_size}:{status.st_mtime_ns}:{status.st_ctime_ns}"
    return DiskFile(path, location, status.st_size, stamp, named_by_user=named_by_user)
