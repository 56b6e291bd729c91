"""Lists the files under a path that may hold music."""

import os
import stat
from collections import Counter, defaultdict, deque
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from chromadb_music.ingest.files.file_types import ANALYSES, FileTypes, extension_of
from chromadb_music.ingest.files.paths import EXCERPTS, is_clutter, to_bytes, to_text


@dataclass(frozen=True, slots=True)
class DiskFile:
    """A file to open or, with a `problem`, a file or folder that cannot be."""

    location: str
    size: int = 0
    stamp: str | None = None
    problem: str | None = None
    named_by_user: bool = False

    @property
    def path(self) -> str:
        return os.fsdecode(to_bytes(self.location))


def walk(
    root: str,
    types: FileTypes,
    others: Counter[str | None],
    own_files: Collection[tuple[int, int]] = (),
    texts: list[str] | None = None,
) -> Iterator[DiskFile]:
    """The files passed over are counted in `others`, by extension. Those that may be analyses go to `texts` too.

    `own_files` has the device and inode of what must never be opened, under any name.
    """
    if not os.path.isdir(root):
        yield from filter(None, [describe_file(root, types, own_files, named_by_user=True)])
        return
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
            yield DiskFile(to_text(folder), problem=f"cannot list this folder: {error.strerror}")
            continue
        has_score = any(child.name.lower().endswith(".mscx") for child in children)
        music_stems: set[str] | None = None
        for child in children:
            if is_clutter(child.name) or (has_score and child.name == EXCERPTS):
                continue
            if _is_folder(child):
                if not child.is_symlink():
                    folders.appendleft(child.path)
                elif not _leads_above(child.path, root):
                    folders.append(child.path)
            elif (named := types.format_by_name(child.name)) == "other":
                # A file beside its export in a format that is read calls for no advice.
                music_stems = (
                    _music_stems((one.name for one in children), types) if music_stems is None else music_stems
                )
                extension = extension_of(child.name)
                others[None if child.name.rpartition(".")[0] in music_stems else extension] += 1
                if extension in ANALYSES and texts is not None:
                    texts.append(child.path)
            elif not (file := describe_file(child.path, types, own_files)) or (file.problem and named is None):
                others[None] += 1  # also a socket or a dead link with no sign of music
            else:
                yield file


def texts_beside(files: Iterable[str], types: FileTypes) -> Iterator[str]:
    """What may be analyses of these files: of their stem, `analysis` for `score`, or any in a folder of their own."""
    stems = defaultdict(set)
    for folder, name in map(os.path.split, files):
        stems[folder].add(types.stem(name))
    for folder, own in stems.items():
        with suppress(OSError):
            names = [name for name in os.listdir(folder) if not is_clutter(name)]
            music = _music_stems(names, types)
            for name in (name for name in names if extension_of(name) in ANALYSES):
                stem = "score" if "score" in own and name.lower().startswith("analysis") else name.rpartition(".")[0]
                if music <= own or types.stem(stem) in own:
                    yield os.path.join(folder, name)


def _music_stems(names: Iterable[str], types: FileTypes) -> set[str]:
    return {types.stem(name) for name in names if extension_of(name) in types.by_extension}


def _is_folder(child: os.DirEntry[str]) -> bool:
    try:
        return child.is_dir()
    except OSError:  # a link to itself
        return False


def _leads_above(link: str, root: str) -> bool:
    """Whether a link is a loop that would also pull in the root's neighbours."""
    return os.path.join(root, "").startswith(os.path.join(os.path.realpath(link), ""))


def describe_file(
    path: str, types: FileTypes, own_files: Collection[tuple[int, int]] = (), named_by_user: bool = False
) -> DiskFile | None:
    location = to_text(path)
    try:
        status = os.stat(path)
    except OSError as error:
        return DiskFile(location, problem=f"cannot open the file: {error.strerror}")
    if (status.st_dev, status.st_ino) in own_files:
        return None
    if not stat.S_ISREG(status.st_mode):
        return DiskFile(location, problem="not a regular file")
    # The change time catches an edit that keeps the size and restores the modification time.
    stamp = f"{status.st_size}:{status.st_mtime_ns}:{status.st_ctime_ns}:{types.revision}"
    return DiskFile(location, status.st_size, stamp, named_by_user=named_by_user)
