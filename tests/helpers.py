import io
import subprocess
import sys
import tarfile
import zipfile

import smf
from typer.testing import CliRunner

from chromadb_music.cli.app import app
from chromadb_music.corpus import database_of
from chromadb_music.corpus.database import Snapshot

COMMAND = [sys.executable, "-m", "chromadb_music.cli"]


def run(*arguments, code=0, **options):
    """A command in this process. Any exception that would be a traceback fails the test."""
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False, **options)
    assert result.exit_code == code, result.output
    return result


def run_process(*arguments, **options):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=1200, **options)


def one_line(text):
    return " ".join(text.split())


def mapping(corpus, sql):
    """The first column to the second, or to a tuple of the rest."""
    rows = list(corpus.query(sql))
    assert len({row[0] for row in rows}) == len(rows)
    return {key: rest[0] if len(rest) == 1 else tuple(rest) for key, *rest in rows}


def is_cached(corpus):
    return Snapshot(database_of(corpus)).is_cached("composer_stats")


def statuses(corpus):
    return mapping(corpus, "select path, status from piece_status")


def composers(corpus):
    return mapping(corpus, "select path, composer from pieces")


def codewords(corpus, view="codewords"):
    return mapping(
        corpus,
        f"select path, list(codeword order by frame) from {view} join pieces using (piece_id) group by 1",
    )


def piece(number):
    return smf.of_codewords([number + 1, 2192])


def zipped(files, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


def tarred(files, compression=""):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode=f"w:{compression}") as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return stream.getvalue()
