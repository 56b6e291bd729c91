import os
import shutil
import subprocess
import sys
from contextlib import suppress

import duckdb
import pytest
import smf
from helpers import piece, run_process, statuses

from chromadb_music.corpus import Corpus, CorpusError
from chromadb_music.corpus.database import opening


@pytest.mark.parametrize("how", ["copy", "connect", "ingest"])
@pytest.mark.slow
def test_a_second_writer_stays_out_when_duckdbs_lock_is_dropped(corpus, music, tmp_path, how):
    smf.write(music, {"x.mid": piece(1)})
    if how == "copy":
        shutil.copy(corpus.path, tmp_path / "backup")
    elif how == "connect":
        with suppress(duckdb.Error):
            duckdb.connect(str(corpus.path)).close()
    else:
        assert "database itself" in corpus.ingest(corpus.path).notices[0]
    for command in (["ingest", music], ["report"]):
        result = run_process(*command, "--db", corpus.path)
        assert (result.returncode, f"PID {os.getpid()}" in result.stderr) == (1, True)
    corpus.close()
    assert not list(tmp_path.glob("*.lock"))
    assert run_process("ingest", music, "--db", corpus.path).returncode == 0


def test_the_database_is_never_read_as_input(music):
    with Corpus(music / "db.mid") as corpus:
        os.link(music / "db.mid", music / "alias")
        corpus.ingest(smf.write(music, {"x.mid": piece(1)}))
        assert statuses(corpus) == {"x.mid": "analysed"}
        with pytest.raises(CorpusError, match="database itself"):
            corpus.ingest(metadata=music / "alias")
        other = subprocess.run(
            [sys.executable, "-c", "import duckdb; duckdb.connect('db.mid')"], cwd=music, capture_output=True
        )
        assert b"lock" in other.stderr


@pytest.mark.slow
def test_a_damaged_template_is_built_again(tmp_path, monkeypatch):
    Corpus(tmp_path / "first.duckdb").close()
    monkeypatch.setattr(opening, "SCHEMA_FOLDER", tmp_path)
    opening.template().keep((tmp_path / "first.duckdb").read_bytes())
    (kept,) = tmp_path.rglob("*.prebuilt")
    kept.write_bytes(kept.read_bytes()[:20_000])
    assert opening.template().read() is None
    with Corpus(tmp_path / "second.duckdb") as corpus:
        assert corpus.rows("select files from corpus_summary") == [{"files": 0}]
    assert opening.template().read() == (tmp_path / "second.duckdb").read_bytes()
