"""One music file as a corpus that lasts only while it is looked at."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from chromadb_music.corpus.corpus import Corpus
from chromadb_music.corpus.outcomes import CorpusError


@contextmanager
def file_as_corpus(file: Path) -> Iterator[tuple[Corpus, int, list[str]]]:
    """The corpus, the piece_id of the file's first piece, and what the user should be told."""
    with tempfile.TemporaryDirectory(prefix="chromadb-") as folder, Corpus(Path(folder) / "file.duckdb") as corpus:
        summary, notices = corpus.ingest(file), []
        if "no_time_signature" in summary.statuses:
            corpus.configure(assume_common_time=True)
            notices.append(f"{file} has no time signature, so it is read as 4/4.")
        pieces = corpus.rows("from piece_status order by status <> 'analysed', piece_id")
        if not pieces or pieces[0]["status"] != "analysed":
            cause = (
                pieces[0]["detail"] if pieces else " ".join(summary.notices) or "it is no music file that can be read"
            )
            raise CorpusError(f"{file}: {cause}")
        if len(pieces) > 1:
            notices.append(f"{file} holds {len(pieces):,} pieces, and the first is shown. `chromadb ingest` reads all.")
        yield corpus, pieces[0]["piece_id"], notices
