import io
import subprocess
import sys
import tarfile
import zipfile

import pytest
import smf
from typer.testing import CliRunner

from chromadb_music.cli.app import app
from chromadb_music.corpus import database_of
from chromadb_music.corpus.database import Snapshot

COMMAND = [sys.executable, "-m", "chromadb_music.cli"]
# With default_collation, all that could change the result of a client's query.
UNUSUAL_SETTINGS = (
    "set default_order = 'desc'; set default_null_order = 'nulls_first'; set integer_division = true;"
    "set ieee_floating_point_ops = false; set preserve_insertion_order = false"
)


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


def in_order(rows):
    """An order that no setting of a client's has a part in."""
    return sorted(rows, key=lambda row: repr([round(one, 5) + 0.0 if isinstance(one, float) else one for one in row]))


def every_view(client, prefix, names=None):
    """The rows of these views, or of all."""
    names = names or [name for (name,) in client.execute("select name from view_catalog").fetchall()]
    return {name: in_order(client.execute(f"from {prefix}{name}").fetchall()) for name in names}


def differing(found, expected):
    assert found.keys() == expected.keys()
    return [
        name
        for name, rows in expected.items()
        if found[name] != rows and found[name] != [pytest.approx(row, abs=1e-7) for row in rows]
    ]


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


def unpack(archive, folder):
    with tarfile.open(archive) as members:
        members.extraction_filter = getattr(tarfile, "data_filter", None)  # Python has it from 3.11.4
        members.extractall(folder)


def tarred(files, compression=""):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode=f"w:{compression}") as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return stream.getvalue()
