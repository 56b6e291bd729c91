"""What a user asks of an ingest."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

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
        for path in (*self.paths, *self.composers, *self.metadata, *self.analyses):
            if not path.exists():
                raise CorpusError(f"{to_text(str(path))}: no such file or folder. Nothing was changed.")
