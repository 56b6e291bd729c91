"""What a user asks of an ingest."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from chromadb_music.corpus.outcomes import CorpusError, UsageError
from chromadb_music.ingest.files import to_text


@dataclass(frozen=True, kw_only=True)
class IngestRequest:
    """The options of `chromadb ingest`."""

    paths: list[Path]
    composer: str | None = None
    composer_from: str | None = None
    composers: Sequence[Path] = ()
    metadata: Sequence[Path] = ()
    analyses: Sequence[Path] = ()
    # Each is a path or a data frame.
    notes: Sequence[Any] = ()
    split_movements: bool | None = None
    prune: bool = False
    reader: str = "fast"
    reread: bool = False

    def check(self) -> None:
        if self.reader not in ("fast", "mido"):
            raise UsageError(f"The reader is fast or mido, not {self.reader!r}.")
        if self.composer_from not in (None, "auto", "folder"):
            raise UsageError(f"composer_from is auto or folder, not {self.composer_from!r}.")
        if self.split_movements is not None and not self.paths:
            raise UsageError("split_movements is remembered for a path, so give one.")
        tables = [table for table in self.notes if isinstance(table, Path)]
        for path in (*self.paths, *self.composers, *self.metadata, *self.analyses, *tables):
            if not path.exists():
                raise CorpusError(f"{to_text(str(path))}: no such file or folder. Nothing was changed.")
        if folder := next(filter(Path.is_dir, tables), None):
            raise CorpusError(f"{folder} is a folder. Give --notes a table, once for each. Nothing was changed.")
        if self.paths and all(map(is_table, self.paths)):
            raise CorpusError(table_advice(self.paths[0]))


def is_table(path: Path) -> bool:
    return path.name.lower().endswith((".parquet", ".csv", ".tsv", ".csv.gz", ".tsv.gz", ".xlsx")) and path.is_file()


def table_advice(path: Path) -> str:
    name = to_text(str(path))
    return (
        f"{name} is a table, not a piece. If it holds notes: chromadb ingest --notes {shlex.quote(name)}\n"
        "For facts about pieces or composers, use --metadata or --composers."
    )
