"""The demo's corpus, from the scores that music21 ships.

It is chosen by a rule that is blind to the result: every MusicXML and kern score outside the folders of folk tunes and
exercises, if it has several parts and a named composer whose dates we know.
"""

import importlib.util
import shutil
from pathlib import Path

from chromadb_music.corpus.corpus import Corpus, database_of
from chromadb_music.corpus.database import PRESETS
from chromadb_music.corpus.outcomes import CorpusError, Progress
from chromadb_music.ingest import user_cache
from chromadb_music.ingest.files import to_root

_SCORES = (".krn", ".mxl", ".musicxml", ".xml")
_NOT_WORKS = ("demos", "leadSheet", "theoryExercises")


def demo_folder() -> Path:
    return (user_cache() / "demo").resolve()


def demo_root() -> str:
    """The folder as the database spells it."""
    return to_root(str(demo_folder()))


def load_demo(corpus: Corpus, progress: Progress) -> None:
    """The scores are copied to the user's cache, where a second run finds them unchanged."""
    from importlib.metadata import version

    from chromadb_music.corpus.loading import configure

    shipped, folder = _music21_corpus(), demo_folder()
    if corpus.rows("from pieces where root <> ? limit 1", [demo_root()]):
        raise CorpusError(
            f"{corpus.path} already holds other music. Keep the demo apart: chromadb demo --db demo.duckdb"
        )
    finished = folder.with_name(f"demo-{version('chromadb-music')}-{version('music21')}")
    if not (finished.exists() and folder.exists()):
        finished.unlink(missing_ok=True)
        shutil.rmtree(folder, ignore_errors=True)
        for score in shipped.glob("*/**/*"):
            if score.suffix in _SCORES and (place := score.relative_to(shipped)).parts[0] not in _NOT_WORKS:
                (folder / place).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(score, folder / place)
        corpus.ingest(folder, prune=True, progress=progress)
        for row in corpus.rows(
            "select path from pieces left join composers using (composer) where birth is null or death is null "
            "union select path from piece_features where is_single_line"
        ):
            (folder / row["path"]).unlink(missing_ok=True)
        finished.touch()
    corpus.ingest(folder, prune=True, progress=progress)
    defaults = {name: "default" for name in corpus.settings if name not in PRESETS["careful"]}
    configure(database_of(corpus), defaults, progress, preset="careful", cache_chords=True)


def _music21_corpus() -> Path:
    music21 = importlib.util.find_spec("music21")
    if not (music21 and music21.origin):
        raise CorpusError('The demo reads the scores that music21 ships: pip install "chromadb-music[music21]"')
    return Path(music21.origin).parent / "corpus"
