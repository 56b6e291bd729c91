"""A small corpus of real music, from the scores that music21 ships."""

import filecmp
import importlib.util
import shutil
from pathlib import Path

from chromadb_music.corpus.errors import CorpusError
from chromadb_music.ingest import user_cache
from chromadb_music.ingest.files import to_root

# For each composer, patterns in music21's corpus folder and how many files to take from each.
_SELECTION = {
    "Johannes Ciconia": {"ciconia/*.xml": 1},
    "Vicente Lusitano": {"lusitano/*.mxl": 1},
    "Palestrina": {"palestrina/Agnus_0?.krn": 10},
    "Monteverdi": {"monteverdi/madrigal.3.?.mxl": 5},
    "Corelli": {"corelli/opus3no1/*.xml": 1},
    "Bach": {"bach/bwv1??.?.mxl": 20},
    "Handel": {"handel/rinaldo/*.mxl": 1},
    "C.P.E. Bach": {"cpebach/*.mxl": 1},
    "Haydn": {"haydn/opus1no1/*.mxl": 5},
    "Mozart": {"mozart/k155/*.mxl": 3, "mozart/k545/*.mxl": 1},
    "Beethoven": {"beethoven/opus18no1/movement[23].krn": 2},
    "Weber": {"weber/*.mxl": 1},
    "Schubert": {"schubert/*.xml": 1},
    "Chopin": {"chopin/*.krn": 1},
    "Robert Schumann": {"schumann_robert/opus48no2.mxl": 1, "schumann_robert/opus41no1/movement[23].mxl": 2},
    "Verdi": {"verdi/*.mxl": 1},
    "Clara Schumann": {"schumann_clara/polonaise*.mxl": 4},
    "Liliuokalani": {"liliuokalani/*.mxl": 1},
    "Amy Beach": {"beach/*.musicxml": 1},
    "Joplin": {"joplin/*.mxl": 1},
    "J. Rosamond Johnson": {"johnson_j_r/*.mxl": 1},
    "Schoenberg": {"schoenberg/opus19/*.mxl": 2},
    "Webern": {"webern/*.mxl": 1},
}


def demo_folder() -> Path:
    return (user_cache() / "demo").resolve()


def demo_root() -> str:
    """The folder as the database spells it."""
    return to_root(str(demo_folder()))


def lay_out_demo() -> Path:
    """Copy the selection into composer folders, where a second run finds it unchanged."""
    music21 = importlib.util.find_spec("music21")
    if not (music21 and music21.origin):
        raise CorpusError('The demo reads the scores that music21 ships: pip install "chromadb-music[music21]"')
    shipped = Path(music21.origin).parent / "corpus"
    for composer, patterns in _SELECTION.items():
        for pattern, count in patterns.items():
            scores = sorted(shipped.glob(pattern))[:count]
            if not scores:
                raise CorpusError(f"This copy of music21 lacks the scores {pattern} in {shipped}.")
            for score in scores:
                copy = demo_folder() / composer / "-".join(score.relative_to(shipped).parts[1:])
                if not (copy.exists() and filecmp.cmp(score, copy, shallow=False)):
                    copy.parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(score, copy)
    return demo_folder()
