"""What a user asks of an ingest."""

from dataclasses import dataclass
from pathlib import Path

from chromadb_music.corpus.errors import CorpusError, UsageError
from chromadb_music.ingest.files import to_text


@dataclass(frozen=True, kw_only=True)
class IngestRequest:
    """The options of `chromadb ingest`."""

    paths: list[Path]
    composer: str | None = None
    composers: Path | None = None
    metadata: Path | None = None
    prune: bool = False
    reader: str = "fast"
    reread: bool = False

    def check(self) -> None:
        if self.reader not in ("fast", "mido"):
            raise UsageError(f"The reader is fast or mido, not {self.reader!r}.")
        for path in (*self.paths, *filter(None, [self.composers, self.metadata])):
            if not path.exists():
                raise CorpusError(f"{to_text(str(path))}: no such file or folder. Nothing was changed.")
