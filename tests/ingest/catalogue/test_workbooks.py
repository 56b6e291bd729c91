import openpyxl
import pytest
import smf
from helpers import composers, mapping, piece
from openpyxl.styles import Font

from chromadb_music.corpus import CorpusError

HEADER = ["File", "Composer(s)"]


@pytest.fixture
def ingest(corpus, music, tmp_path):
    corpus.ingest(smf.write(music, {f"x/{name}.mid": piece(n) for n, name in enumerate("abc")}))

    def given(sheets, change=lambda book: None):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        change(book)
        book.save(tmp_path / "t.xlsx")
        notices = corpus.ingest(metadata=tmp_path / "t.xlsx").notices
        return [name for _, name in sorted(composers(corpus).items())], " ".join(notices)

    return given


def test_merged_cells_hold_for_every_row(ingest):
    rows = [HEADER, ["a.mid", "Will_x000D_\nHays"], ["b.mid"], ["c.mid"]]
    names, said = ingest({"one": rows}, lambda book: book["one"].merge_cells("B2:B3"))
    assert names == ["Will Hays", "Will Hays", "x"]
    assert "understood the columns path (from 'File'), composer (from 'Composer(s)')." in said


def test_every_visible_sheet_is_read_and_no_hidden_one(ingest):
    sheets = {"old": [HEADER, ["c.mid", "Wrong"]], "one": [HEADER, ["a.mid", "One"]], "two": [HEADER, ["b.mid", "Two"]]}
    names, said = ingest(sheets, lambda book: setattr(book["old"], "sheet_state", "hidden"))
    assert names == ["One", "Two", "x"]
    assert "hidden sheet 'old' was not read" in said
    assert "applied 2 of 2 rows" in said


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("=A1", "no stored value"), ("#REF!", "error #REF!"), ("#NAME?", "error"), (0, "no name"), ('"', "ditto mark")],
)
def test_what_is_no_name_is_refused(ingest, cell, cause):
    with pytest.raises(CorpusError, match=f"line 2 of sheet 2: composer.*{cause}"):
        ingest({"one": [HEADER, ["a.mid", "One"]], "two": [HEADER, ["b.mid", cell]]})


def test_far_formatting_is_ignored_and_a_far_value_refused(ingest):
    def format_far_cells(book):
        for row in range(1, 1_000_000, 500):
            book["one"].cell(row, 16_000).font = Font(bold=True)

    sheets = {"one": [HEADER, ["a.mid", "One"]]}
    assert ingest(sheets, format_far_cells)[0] == ["One", "x", "x"]
    with pytest.raises(CorpusError, match="limit of 1,000,000 cells"):
        ingest(sheets, lambda book: book["one"].cell(900_000, 9, "stray"))


@pytest.mark.parametrize(
    "rows",
    ["a.mid,Waltz, op. 3,Hays,\n", "a.mid,Waltz,second,Hays,\nb.mid,Air,Hays,song\n", "a.mid,Waltz,op. 3,Hays\n"],
)
def test_an_unquoted_comma_never_makes_a_composer(corpus, tmp_path, rows):
    with pytest.raises(CorpusError, match=r"line 2.*quotes around"):
        corpus.ingest(metadata=smf.write(tmp_path, {"t.csv": f"path,title,composer,genre\n{rows}"}) / "t.csv")


@pytest.mark.slow
def test_a_row_finds_a_renamed_folder_by_its_id(corpus, music):
    table = (
        "path,id,Work title,Year composed,note\n02_Le_matin,687,Le <i>matin</i>,1850,<font "
        "size='9'/>slow\ngone,68,X,1,\n"
    )
    smf.write(
        music, {"A/2_Le_matin/lc687.mid": piece(1), "A/lc6870.mid": piece(2), "t.csv": table.replace(",1,", ",1900,")}
    )
    said = " ".join(corpus.ingest(music, metadata=music / "t.csv").notices)
    assert mapping(corpus, "select title, year from pieces") == {"Le matin": 1850, "lc6870": None}
    assert corpus.rows("select value from piece_tags where tag = 'note'") == [{"value": "slow"}]
    assert "1 row whose path matches no file went to the one file with its id" in said
