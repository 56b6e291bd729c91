"""Paths as Windows spells them, on any system."""

import pytest
from helpers import run

from chromadb_music.corpus.choosing import built_in_composers
from chromadb_music.ingest.catalogue.attribution import Attributor, Root
from chromadb_music.ingest.catalogue.metadata_matching import match_metadata
from chromadb_music.ingest.catalogue.names import Directory
from chromadb_music.ingest.catalogue.user_tables import MetadataRow
from chromadb_music.ingest.files.paths import enclosing, to_root, to_text
from chromadb_music.ingest.reading.readers import FILE_TYPES


@pytest.mark.parametrize(
    ("root", "file", "path"),
    [
        ("E:\\", r"E:\Bach\x.mid", "Bach/x.mid"),
        (r"C:\Music", r"C:\Music\Bach\x.mid", "Bach/x.mid"),
        ("\\\\server\\share\\", r"\\server\share\Bach\x.mid", "Bach/x.mid"),
        (r"E:\bach-x.mid", r"E:\bach-x.mid", "bach-x.mid"),
    ],
)
def test_pieces_are_placed_and_matched(root, file, path):
    stored_root, location = to_root(root, "\\"), to_text(file, "\\")
    names = Directory(built_in_composers())
    piece = Attributor({stored_root: Root("music")}, names, FILE_TYPES).attribute(location)
    assert stored_root in enclosing(location)
    assert (piece.path, piece.composer.name) == (path, "Johann Sebastian Bach")
    row = MetadataRow("D:/tables/m.csv", 2, file, None, "Air", None, None, None)
    assert match_metadata([row], lambda: [(location, piece.root, True)]).given == {location: (row,)}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_query_from_a_file(sample_database, encoding):
    text = "select birth from composers\r\nwhere composer = 'Béla Bartók'".encode(encoding)
    assert run("query", "-", "--format", "csv", "--db", sample_database, input=text).stdout == "birth\n1881\n"
