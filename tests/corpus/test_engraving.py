"""What is engraved is read back from the SVG."""

import sys

import chorales
import pytest
import smf
from helpers import one_line, run
from lxml import etree, html
from scores import kern

from chromadb_music.corpus import CorpusError

pytestmark = pytest.mark.slow
TRIPLETS = ["4C|12c", ".|12e-", ".|12g"]
SCORE = kern(
    "!!!OTL: <x>&",
    "**kern|**kern",
    "*M2/4|*M2/4",
    "=1|=1",
    *TRIPLETS * 2,
    "=2|=2",
    "2GG|2b 2dd",
    "=3|=3",
    "2C|2cc",
    "*-|*-",
)


def of_class(root, name):
    return root.xpath(f".//*[contains(concat(' ', @class, ' '), ' {name} ')]")


def numerals(root):
    return [" ".join("".join(one.itertext()).split()) for one in of_class(root, "harm")]


def test_bars_of_a_file_that_is_gone(corpus, music, tmp_path):
    corpus.ingest(smf.write(music, {"x.krn": SCORE, "x.txt": "Analyst: Expert\nm1 c: i\nm2 V b2.5 V7\nm3 i"}))
    corpus.configure(chords_from="labels")
    (music / "x.krn").unlink()
    corpus.close()
    run("show", "x.krn", "--bars", "1-2", "--engrave", tmp_path / "x.svg", "--db", corpus.path)
    svg = etree.parse(tmp_path / "x.svg").getroot()
    counts = [len(of_class(svg, name)) for name in ("measure", "note", "tuplet", "clef", "keyAccid", "meterSig")]
    assert (counts, numerals(svg)) == ([2, 11, 2, 2, 6, 2], ["c: i", "V", "V7"])
    assert all(words in "".join(svg.itertext()) for words in ("<x>&, bars 1–2", "labels (Expert)", "not the edition"))


def test_a_sheet_marks_each_hit_among_its_neighbours(corpus, music, tmp_path):
    corpus.ingest(smf.write(music, {"Bach/x.mid": chorales.midi(chorales.MINOR, 2)}))
    assert len(corpus.find("bII6 V", engrave=tmp_path / "x.html")) == 1
    page = html.parse(tmp_path / "x.html").getroot()
    assert numerals(page) == ["d: VI", "bII6", "V7", "i"]
    assert [bool(one.get("color")) for one in of_class(page, "note")].count(True) == 2 * 4 * 4
    assert "Bar 6, beat 1, in D minor: bII6 V7. The numerals are a model's estimates" in page.text_content()
    assert page.xpath("//*[@src or (@href and not(starts-with(@href, '#')))]") == []


def test_the_message_names_the_extra(sample_corpus, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "verovio", None)
    with pytest.raises(CorpusError, match=r"chromadb-music\[engrave\]"):
        sample_corpus.engrave(1, tmp_path / "x.svg")
    assert "as a .html file" in one_line(
        run("find", "V", "--engrave", "x.pdf", "--db", sample_corpus.path, code=2).stderr
    )
