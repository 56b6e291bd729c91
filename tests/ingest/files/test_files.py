"""Finding music in the folders that people have."""

import os
import tracemalloc
import zipfile
from collections import Counter

import pytest
import smf
from helpers import codewords, composers, mapping, piece, statuses, tarred, zipped

from chromadb_music.ingest.files.entries import unpack
from chromadb_music.ingest.files.listing import walk
from chromadb_music.ingest.reading.readers import FILE_TYPES, read_entry

PIECE = smf.of_codewords()


def test_names_and_content(corpus, music):
    wanted = [
        "a.MID",
        "b.Midi",
        "c.kar",
        "d.RMI",
        "e.smf",
        "no extension",
        "Sonata Op.10",
        'it\'s "odd" ?*.mid',
    ]
    clutter = dict.fromkeys([".DS_Store", "._a.MID", "__MACOSX/a.mid", "a.mid.bak"], PIECE)
    others = {"README": "hello", "notes.txt": "hello", "config.xml": "<?xml version='1.0'?><config/>"}
    summary = corpus.ingest(smf.write(music, {name: piece(n) for n, name in enumerate(wanted)} | clutter | others))
    assert statuses(corpus) == dict.fromkeys(wanted, "analysed")
    assert summary.other_files == 4


def test_archives_in_a_folder(corpus, music):
    files = {
        "A/one.zip": zipped(
            {"x/1.mid": piece(1), "__MACOSX/x/._1.mid": b"junk", "read me.txt": b"hi", "../2.mid": piece(2)}
        ),
        "A/two.tar.gz": tarred(
            {
                "./3.mid": piece(3),
                "in.zip": zipped({"4.mid": piece(4), "deep.zip": zipped({"5.mid": PIECE})}),
            },
            "gz",
        ),
        "A/three.TAR.XZ": tarred({"6": piece(6)}, "xz"),
        "A/four.tar": tarred({"7.mid": piece(7)}),
        "A/really a zip.mid": zipped({"8.mid": piece(8)}),
        "A/broken.zip": zipped({"9.mid": PIECE})[:60],
        "A/page.zip": b"<html>Not found</html>",
    }
    corpus.ingest(smf.write(music, files))
    read = [
        "one.zip/x/1.mid",
        "one.zip/../2.mid",
        "two.tar.gz/3.mid",
        "two.tar.gz/in.zip/4.mid",
        "three.TAR.XZ/6",
        "four.tar/7.mid",
        "really a zip.mid/8.mid",
    ]
    assert statuses(corpus) == {f"A/{path}": "analysed" for path in read} | {
        "A/two.tar.gz/in.zip/deep.zip": "over_limit",
        "A/broken.zip": "unreadable",
        "A/page.zip": "unreadable",
    }
    assert sorted(path.name for path in music.rglob("*")) == sorted(["A", *(name[2:] for name in files)])
    assert corpus.ingest(music).unchanged == 10


@pytest.mark.parametrize(
    ("name", "members", "expected"),
    [
        (
            "all.tar.xz",
            ["classical/Bach/a.mid", "classical/Nobody/b.mid"],
            ["Johann Sebastian Bach", "Nobody"],
        ),
        ("all.tar.xz", ["One/a.mid", "Two/b.mid"], ["One", "Two"]),
        ("all.tar.xz", ["One/songs/a.mid", "One/dances/b.mid"], ["One", "One"]),
        ("Chopin.tar.xz", ["etudes/a.mid", "b.mid"], ["Frédéric Chopin"] * 2),
        ("mixed.tar.xz", ["liszt-a.mid", "b.mid"], ["Franz Liszt", "mixed"]),
    ],
)
@pytest.mark.parametrize("direct", [True, False])
def test_an_archive_names_composers_as_its_folder_would(corpus, music, name, members, expected, direct):
    smf.write(music, {name: tarred({member: piece(n) for n, member in enumerate(members)}, "xz")})
    corpus.ingest(music / name if direct else music)
    paths = members if direct else [f"{name}/{member}" for member in members]
    assert composers(corpus) == dict(zip(paths, expected, strict=True))


def test_the_folder_around_an_archive_given_directly_names_nobody(corpus, tmp_path):
    smf.write(tmp_path, {"weber/all.zip": zipped({"Liszt/a.mid": piece(1), "Nobody/b.mid": piece(2)})})
    corpus.ingest(tmp_path / "weber/all.zip")
    assert set(composers(corpus).values()) == {"Franz Liszt", "Nobody"}


def test_a_folder_one_level_too_high_is_pointed_out(corpus, music):
    smf.write(music, {"classical/Bach/a.mid": piece(1), "classical/Liszt/b.mid": piece(2)})
    (notice,) = corpus.ingest(music).notices
    assert f"ingest {music / 'classical'}" in notice


@pytest.mark.slow
def test_a_truncated_archive_keeps_what_came_before(corpus, music):
    whole = tarred({"1.mid": piece(1), "2.mid": piece(2) + os.urandom(200_000), "3.mid": piece(3)}, "gz")
    corpus.ingest(smf.write(music, {"x.tgz": whole[:100_000]}))
    assert statuses(corpus) == {"x.tgz/1.mid": "analysed", "x.tgz/2.mid": "unreadable", "x.tgz": "unreadable"}
    corpus.ingest(smf.write(music, {"x.tgz": whole}))
    assert statuses(corpus) == {f"x.tgz/{n}.mid": "analysed" for n in (1, 2, 3)}


def test_one_name_twice_in_an_archive(corpus, music):
    corpus.ingest(smf.write(music, {"x.tar": tarred({"a.mid": piece(1), "./a.mid": piece(2)})}))
    assert codewords(corpus) == {"x.tar/a.mid": [2, 2192], "x.tar/a (2).mid": [3, 2192]}


@pytest.mark.slow
def test_size_limits(corpus, music):
    limit = 32 * 2**20
    at_limit = PIECE.ljust(limit, b"\0")
    files = {
        "at.mid": at_limit,
        "over.mid": at_limit + b"\0",
        "bomb.zip": zipped({"big.mid": at_limit + b"\0", "ok.mid": PIECE}),
    }
    corpus.ingest(smf.write(music, files))
    assert statuses(corpus) == {
        "at.mid": "analysed",
        "over.mid": "over_limit",
        "bomb.zip/big.mid": "over_limit",
        "bomb.zip/ok.mid": "analysed",
    }
    assert "32 MiB" in mapping(corpus, "select path, detail from piece_status")["over.mid"]


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
@pytest.mark.slow
def test_every_zip_method_is_read(corpus, music, method):
    long = smf.of_codewords(list(range(1, 900)))
    corpus.ingest(smf.write(music, {"A.zip": zipped({"x.mid": long}, method)}))
    assert corpus.rows("select tokens, types from piece_stats") == [{"tokens": 899, "types": 899}]


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2])
@pytest.mark.slow
def test_a_zip_that_understates_a_size_is_refused_in_little_memory(music, method):
    size = 250 * 2**20
    lying = zipped({"x.xml": bytes(size)}, method).replace(size.to_bytes(4, "little"), (9000).to_bytes(4, "little"))
    files = list(walk(str(smf.write(music, {"a.zip": lying, "b.mxl": lying})), FILE_TYPES, Counter()))
    tracemalloc.start()
    try:
        outcomes = [read_entry(entry, "fast") for file in files for entry, _ in unpack(file, FILE_TYPES)]
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert ["CRC" in str(outcome) for outcome in outcomes] == [True, True]
    assert peak < size


@pytest.mark.slow
def test_links_pipes_and_odd_names(corpus, music):
    smf.write(music.parent, {"music/A/x.mid": PIECE, "elsewhere/y.mid": piece(1), "neighbour/z.mid": piece(2)})
    links = {"A/loop": music, "A/up": music.parent, "0 alias": music / "A", "B": music.parent / "elsewhere"}
    for name, target in (links | {"A/self.mid": "self.mid", "A/dead.mid": "nowhere"}).items():
        (music / name).symlink_to(target)
    os.mkfifo(music / "A/pipe.mid")
    smf.write(music, {os.fsdecode(b"Faur\xe9/caf\xe9.mid"): piece(3)})
    corpus.ingest(music)
    assert statuses(corpus) == {
        "A/x.mid": "analysed",
        "B/y.mid": "analysed",
        r"Faur\xe9/caf\xe9.mid": "analysed",
    } | {f"A/{name}.mid": "unreadable" for name in ("self", "dead", "pipe")}
    assert composers(corpus)[r"Faur\xe9/caf\xe9.mid"] == "Gabriel Fauré"
    assert corpus.ingest(music, prune=True).removed == 0


@pytest.mark.slow
def test_what_cannot_be_opened_is_reported_kept_and_tried_again(corpus, music, monkeypatch):
    corpus.ingest(smf.write(music, {"A/old.mid": piece(1), "B/inside.mid": piece(2)}))
    smf.write(music, {"A/old.mid": piece(3), "A/new.mid": piece(4)})

    def denying(function, *endings):
        def deny(path, *arguments, **options):
            if str(path).endswith(endings):
                raise PermissionError(13, "Permission denied")
            return function(path, *arguments, **options)

        return deny

    with monkeypatch.context() as patch:  # modes would not stop the superuser
        patch.setattr("builtins.open", denying(open, ".mid"))
        patch.setattr("os.scandir", denying(os.scandir, "/B"))
        summary = corpus.ingest(music, prune=True)
    assert statuses(corpus) == {
        "A/old.mid": "analysed",
        "A/new.mid": "unreadable",
        "B": "unreadable",
        "B/inside.mid": "analysed",
    }
    assert "old.mid: cannot read the file: Permission denied" in summary.notices[0]
    corpus.ingest(music)
    assert codewords(corpus) == {"A/old.mid": [4, 2192], "A/new.mid": [5, 2192], "B/inside.mid": [3, 2192]}
    assert len(statuses(corpus)) == 3


@pytest.mark.slow
def test_a_file_that_mido_rejects_is_read_by_the_next_fast_run(corpus, music):
    smf.write(
        music,
        {"x.mid": smf.of_tracks(b"\x00\xb0\x07\xff\x00" + smf.signature() + smf.note_events([(60, 0, 480)]))},
    )
    assert corpus.ingest(music, reader="mido").statuses == {"unreadable": 1}
    assert corpus.ingest(music).statuses == {"analysed": 1}
