import gzip

import pytest
import smf
from helpers import codewords, piece, tarred, zipped

FILES = {f"{n}.mid": piece(n) for n in range(3)}
TAR = tarred(FILES)
STORED_GZIP = gzip.compress(TAR, compresslevel=0)
ZIP = zipped(FILES)


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]


@pytest.mark.parametrize(
    ("name", "whole", "damaged"),
    [
        ("a.tar", TAR, flipped(TAR, 1024 + 3)),
        ("a.tar", TAR, flipped(TAR, 3)),
        ("a.tar", TAR, TAR[: 1024 + 100]),
        ("a.tar", TAR, TAR[:1024]),
        ("a.tar", TAR, TAR[:1024] + bytes(512) + TAR[1536:]),
        ("a.tar", TAR, b""),
        ("a.tgz", STORED_GZIP, flipped(STORED_GZIP, len(STORED_GZIP) - 6)),
        ("a.tgz", STORED_GZIP, flipped(STORED_GZIP, STORED_GZIP.index(b"\x90\x3c") + 1)),
        ("a.txz", tarred(FILES, "xz"), tarred(FILES, "xz")[:-8]),
        ("a.zip", ZIP, flipped(ZIP, ZIP.rindex(b"1.mid") + 3)),
        ("a.mid", ZIP, ZIP[:-30]),
    ],
    ids=[
        "bit",
        "first bit",
        "cut header",
        "cut between",
        "zeroed",
        "empty",
        "checksum",
        "note",
        "xz",
        "zip name",
        "zip as mid",
    ],
)
@pytest.mark.slow
def test_a_damaged_archive_is_named_and_costs_nothing(corpus, music, name, whole, damaged):
    corpus.ingest(smf.write(music, {name: whole}))
    before = codewords(corpus)
    summary = corpus.ingest(smf.write(music, {name: damaged}), prune=True)
    assert f"{name}: damaged archive" in " ".join(summary.notices)
    assert (summary.removed, corpus.ingest(music, prune=True).removed, codewords(corpus)) == (0, 0, before)
    assert corpus.ingest(smf.write(music, {name: whole}), prune=True).statuses == {"analysed": 3}
