"""However a database came to hold its music and settings, it answers as one that was made in one go."""

import shutil
import tempfile
from pathlib import Path

import chorales
import pytest
import smf
from helpers import mapping
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test
from scores import kern

from chromadb_music.corpus import Corpus, database_of
from chromadb_music.corpus.database import Snapshot

pytestmark = pytest.mark.slow
CHANGES = {
    "threshold": 0.6,
    "frame_beats": 2,
    "transpose_to": "local",
    "vocabulary": "chords",
    "key_method": "model",
    "exclude_repeats": True,
    "chords_from": "labels",
    "use_header_keys": True,
}
MOVEMENTS = kern(
    *["**kern", "*M2/4", "2c 2e 2g", "2G 2B 2d", "*-", "!!!OMD: II. Menuetto", "**kern", "*M2/4", "2d 2f 2a", "*-"]
)
FOLDERS = st.sampled_from(["one", "two"])
# Planning a plain view takes half a second, so the rest are read as a report reads them.
PLAIN = ("chords", "tokens", "piece_stats")


def answers(corpus, plain_views=()):
    """Every public view, with paths in place of the numbers of pieces."""
    paths, snapshot = mapping(corpus, "select piece_id, path from pieces"), Snapshot(database_of(corpus))
    found = {}
    for (view,) in corpus.query("select name from view_catalog"):
        rows = corpus.rows(f"from _v1.{view}") if view in plain_views else snapshot.rows(f"from {view}")
        found[view] = sorted(
            repr(
                [plain(paths.get(cell) if name in ("piece_id", "duplicate_of") else cell) for name, cell in row.items()]
            )
            for row in rows
        )
    return found


def plain(cell):
    return round(cell, 6) + 0.0 if isinstance(cell, float) else cell


class History(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.top = Path(tempfile.mkdtemp())
        self.places = {name: self.top / name for name in ("one", "two")}
        self.table = smf.write(self.top, {"m.csv": "path,year,title\nwork.krn#2,1801,Second\n"}) / "m.csv"
        self.analyses = smf.write(self.top / "analyses", {"Chopin/b.txt": "Analyst: Given\nm1 d: i\nm2 iv\nm16 i"})
        self.corpus, self.is_split = Corpus(self.top / "history.duckdb"), False

    @initialize(uncached=st.booleans())
    def start(self, uncached):
        smf.write(self.places["one"], {"Haydn/work.krn": MOVEMENTS, "Bach/a.mid": chorales.midi(chorales.MAJOR, 0)})
        smf.write(self.places["two"], {"Chopin/b.mid": chorales.midi(chorales.MINOR, 2)})
        self.corpus.ingest(*self.places.values(), metadata=self.table, analyses=self.analyses)
        self.corpus.configure(cache_chords=not uncached)

    @rule(folder=FOLDERS, number=st.integers(0, 1), tonic=st.integers(0, 11))
    def add_or_edit(self, folder, number, tonic):
        smf.write(self.places[folder], {f"Bach/{folder}{number}.mid": chorales.midi(chorales.MAJOR[number:], tonic)})
        self.corpus.ingest(self.places[folder])

    @rule(is_given=st.booleans(), key=st.sampled_from(["C", "F", None]))
    def label(self, is_given, key):
        """Writes, edits or deletes an analysis."""
        file = (self.analyses if is_given else self.places["one"]) / "Bach/a.txt"
        if key:
            smf.write(file.parent, {file.name: f"Analyst: {key}{is_given}\nm1 {key}: I b1.5 V b2 I\nm16 C: I"})
        else:
            file.unlink(missing_ok=True)
        self.corpus.ingest(self.places["one"], analyses=self.analyses if is_given else None, prune=True)

    @rule(folder=FOLDERS)
    def reread(self, folder):
        self.corpus.ingest(self.places[folder], reread=True)

    @rule(folder=FOLDERS)
    def move(self, folder):
        there_or_back = f"{folder} moved" if self.places[folder].name == folder else folder
        self.places[folder] = self.places[folder].rename(self.top / there_or_back)
        self.corpus.ingest(self.places[folder])

    @rule(folder=FOLDERS)
    def prune(self, folder):
        for file in sorted(self.places[folder].glob("Bach/*.mid"))[:1]:
            file.unlink()
        self.corpus.ingest(self.places[folder], prune=True)

    @rule()
    def split_or_join(self):
        self.is_split = not self.is_split
        self.corpus.ingest(self.places["one"], split_movements=self.is_split)

    @rule(name=st.sampled_from(sorted(CHANGES)))
    def toggle(self, name):
        self.corpus.configure(**{name: "default" if self.corpus.settings[name] == CHANGES[name] else CHANGES[name]})

    @rule(rebuild=st.booleans())
    def cache_chords(self, rebuild):
        self.corpus.configure(cache_chords=True, rebuild=rebuild)

    def teardown(self):
        with self.corpus, Corpus(self.top / "fresh.duckdb") as fresh:
            if self.corpus.rows("from pieces"):
                fresh.configure(**self.corpus.settings)
                fresh.ingest(
                    *self.places.values(), metadata=self.table, analyses=self.analyses, split_movements=self.is_split
                )
                fresh.configure(cache_chords=True)
                found, expected = answers(self.corpus, PLAIN), answers(fresh)
                assert [view for view in expected if found[view] != expected[view]] == []
        shutil.rmtree(self.top)


def test_any_history():
    few = settings(max_examples=6, stateful_step_count=10, phases=[Phase.generate])
    run_state_machine_as_test(History, settings=few)


@pytest.mark.parametrize(
    "steps",
    [
        [("toggle", "threshold"), ("add_or_edit", "two", 0, 5), ("toggle", "threshold")],
        [("toggle", "transpose_to"), ("reread", "two"), ("toggle", "transpose_to"), ("toggle", "transpose_to")],
        [("split_or_join",), ("move", "one"), ("split_or_join",), ("split_or_join",)],
        [
            *[("toggle", "chords_from"), ("toggle", "use_header_keys"), ("label", False, "C"), ("label", True, "F")],
            *[("move", "one"), ("move", "two"), ("label", True, None), ("label", False, "F"), ("prune", "two")],
        ],
    ],
    ids=["a setting and back", "local keys", "a row for a movement", "labels"],
)
def test_a_known_history(steps):
    history = History()
    history.start(uncached=False)
    for name, *arguments in steps:
        getattr(history, name)(*arguments)
    history.teardown()
