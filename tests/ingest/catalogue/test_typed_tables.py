import re

import openpyxl
import pytest
import smf
from helpers import mapping, piece

from chromadb_music.ingest.catalogue.table_files import TableError
from chromadb_music.ingest.catalogue.typed_tables import place_of
from chromadb_music.ingest.catalogue.user_tables import read_metadata


def rows(tmp_path, text):
    return read_metadata(smf.write(tmp_path, {"m.csv": text}) / "m.csv", "")[0]


def test_years_as_catalogues_write_them(tmp_path):
    years = {
        "1720-22": 1721,
        "1720/21": 1720,
        "1720?": 1720,
        "1720s": 1724,
        "C. 1720": 1720,
        "n.d.": None,
        "present": None,
    }
    years |= {"1799-01": 1800, "1720-03": 1720, "[ca. 1720]": 1720, "1720–1724": 1722, "1720-03-21": 1720}
    assert {
        row.path: row.year for row in rows(tmp_path, "path,year\n" + "".join(f"x{cell},{cell}\n" for cell in years))
    } == {f"x{cell}": year for cell, year in years.items()}


def test_german_keys_and_a_column_for_the_mode(tmp_path):
    keys = {
        "c-moll,": (0, "minor"),
        "Es-Dur,": (3, "major"),
        "B-Dur,": (10, "major"),
        "h,": (11, "minor"),
        "fis,": (6, "minor"),
    }
    keys |= {
        "As,": (8, "major"),
        "A,minor": (9, "minor"),
        "a,Major": (9, "major"),
        "B major,": (11, "major"),
        ",dorian": (None, None),
    }
    found = rows(tmp_path, "path,key,mode\n" + "".join(f"{n},{cells}\n" for n, cells in enumerate(keys)))
    assert [(row.tonic, row.mode) for row in found] == list(keys.values())
    assert found[-1].tags == (("mode", "dorian"),)


def test_titles_with_quotes(tmp_path):
    text = 'path,title\na,"Moonlight" Sonata\nb,Nan\nc,"The ""Storm"", 1"\nd,"Two\nlines"\ne,12" single\nf,NaN\n'
    assert [row.title for row in rows(tmp_path, text)] == [
        '"Moonlight" Sonata',
        "Nan",
        'The "Storm", 1',
        "Two\nlines",
        '12" single',
        None,
    ]


def test_every_bad_cell_is_listed_at_once(tmp_path):
    text = 'path,title,year,key,mode\na.mid,"Open,,,\nb.mid,T,soon,B,\n'
    text += 'c.mid,"Third",1720,c-moll,major\nd.mid,"Open,,,\ne.mid,12",,,\n'
    with pytest.raises(TableError) as refusal:
        rows(tmp_path, text)
    found = [re.search(r"line (\d): (\w+ \w+)", line).groups() for line in str(refusal.value).splitlines()]
    assert found == [("2", "a quotation"), ("3", "key is"), ("3", "year is"), ("4", "key is"), ("5", "a quotation")]
    assert "ambiguous" in str(refusal.value)


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the table"])
    sheet = book.create_sheet()
    for row in (["Path", "Year", "Opus"], ["a.mid", 1720.0, 5], [None], ["b.mid", "c. 1730", "5a"]):
        sheet.append(row)
    book.save(tmp_path / "m.xlsx")
    found, _ = read_metadata(tmp_path / "m.xlsx", "")
    assert [(place_of(row.line), row.path, row.year, row.tags) for row in found] == [
        ("line 2 of sheet 2", "a.mid", 1720, (("opus", "5"),)),
        ("line 4 of sheet 2", "b.mid", 1730, (("opus", "5a"),)),
    ]


def test_paths_that_are_folders_or_from_another_machine(corpus, music):
    table = "path,title\nA/set/2.mid,Own\nA/set,Folder\nA,Outer\n"
    table += "C:\\Users\\me\\m\\B\\x.mid,Far\n/old/D/y.mid,Wrong\nB/z,Stem\n"
    files = ["A/0.mid", "A/set/1.mid", "A/set/2.mid", "B/x.mid", "C/x.mid", "C/y.mid", "B/z.mid"]
    smf.write(music, {name: piece(n) for n, name in enumerate(files)} | {"m.csv": table})
    assert corpus.ingest(music, metadata=music / "m.csv").notices[-1].endswith("applied 5 of 6 rows.")
    assert mapping(corpus, "select path, title from pieces") == dict(
        zip(files, ["Outer", "Folder", "Own", "Far", "x", "y", "Stem"], strict=True)
    )
