"""Reads counts that were made elsewhere: the files of the paper's code, or a table."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

from chromadb_music.ingest.catalogue.table_files import TableError, text_in
from chromadb_music.ingest.catalogue.typed_tables import Row, Table, read_table

_HEADINGS = {
    **dict.fromkeys(["composer", "author"], "name"),
    **dict.fromkeys(["codeword", "word"], "token"),
    **dict.fromkeys(["frequency", "counts"], "count"),
    "l": "tokens",
    "v": "types",
}
_EXPECTED = "name, tokens, types or name, token, count"
_SUM_ROW = re.compile(r"(?:grand |sub)?totals?:?|sum:?", re.IGNORECASE)
_SETTINGS_ENDING = re.compile(r"(?:_(?:transposed|raw)_[\d-]+_[\d-]+)?(?:\.txt)?$")


@dataclass
class Counts:
    """Each name has either its L and V, or a count for each token."""

    sizes: dict[str, tuple[int, int]] = field(default_factory=dict)
    tokens: dict[str, dict[str, int]] = field(default_factory=dict)
    years: dict[str, float] = field(default_factory=dict)
    # In a file of pieces, the composer of each.
    owners: dict[str, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)


def read_counts(path: Path) -> Counts:
    counts = Counts()
    if path.is_dir():
        _read_zipf_folder(path / "zipf_authors" if (path / "zipf_authors").is_dir() else path, counts)
    elif path.name.startswith("LV_") and path.suffix.lower() not in (".csv", ".tsv", ".xlsx", ".parquet"):
        table = _spaced(path, ["name", "tokens", "types"])
        for row in table.rows if path.name.startswith("LV_pieces") else []:
            owner = row.cells["name"]
            row.cells["name"] = f"{owner}, line {row.line}"
            counts.owners[row.cells["name"]] = owner
        _add_rows(table, counts)
    else:
        _add_rows(read_table(path, _HEADINGS, {"name"}, _EXPECTED), counts)
    if not (counts.sizes or counts.tokens):
        raise TableError(
            f"{path}: there are no counts in it. Give a zipf_authors folder, an LV_ file, or a table of {_EXPECTED}"
        )
    return counts


def _read_zipf_folder(folder: Path, counts: Counts) -> None:
    files: dict[str, Path] = {}
    endings: dict[str, Path] = {}
    for file in sorted(folder.glob("zipf_*")):
        name = _SETTINGS_ENDING.sub("", file.name.removeprefix("zipf_"))
        if files.setdefault(name, file) != file:
            raise TableError(f"{file}: {name!r} is also in {files[name].name}; keep one file for each name")
        endings.setdefault(file.name.removeprefix(f"zipf_{name}").removesuffix(".txt"), file)
        if len(endings) > 1:
            raise TableError(f"{file}: its settings are not those of {next(iter(endings.values())).name}; keep one set")
        table = _spaced(file, ["token", "count"])
        for row in table.rows:
            row.cells["name"] = name
        _add_rows(table, counts)


def _spaced(file: Path, columns: list[str]) -> Table:
    """No headings, and spaces between the cells, of which only the first may have some of its own."""
    table = Table(file, ["name", *columns], [], [], [])
    for line, text in enumerate(text_in(file).splitlines(), start=1):
        cells = text.strip().rsplit(maxsplit=len(columns) - 1)
        if len(cells) == len(columns) and not text.startswith("#"):
            table.rows.append(Row(line, dict(zip(columns, cells, strict=True)), table.faults))
        elif cells and not text.startswith("#"):
            table.faults.append((line, f"expected {', '.join(columns)}, with spaces between"))
    return table


def _add_rows(table: Table, counts: Counts) -> None:
    columns = set(table.columns)
    # In our own composer_codeword_counts, the count is called tokens.
    count_column = "count" if "count" in columns else "tokens"
    has_tokens = {"token", count_column} <= columns
    if not (has_tokens or {"tokens", "types"} <= columns):
        raise TableError(f"{table.file}: found no header line with the columns {_EXPECTED}")
    for column in columns & {count_column, "tokens", "types"}:
        _spell_out(table, column)
    lines: dict[tuple[str, str], int] = {}
    for row in table.rows:
        name, token = row.cells.get("name", ""), row.cells.get("token", "") if has_tokens else ""
        if not name or (has_tokens and not token):
            row.complain(f"the {'token' if name else 'name'} is empty")
        elif _SUM_ROW.fullmatch(name):
            row.complain(f"{name!r} looks like a sum of the other rows, which would bend the fit; remove or rename it")
        elif (first := lines.setdefault((name, token), row.line)) != row.line:
            row.complain(f"{name!r}{f' with {token!r}' if has_tokens else ''} is also in line {first}")
        elif has_tokens:
            if count := _whole(row, count_column):
                counts.tokens.setdefault(name, {})[token] = count
        else:
            _add_sizes(row, name, counts)
        if (year := _year(row)) and counts.years.setdefault(name, year) != year:
            row.complain(f"{name!r} has another year in an earlier line")
    table.check()
    counts.notices += table.notices


def _add_sizes(row: Row, name: str, counts: Counts) -> None:
    tokens, types = _whole(row, "tokens"), _whole(row, "types")
    if tokens is None or types is None:
        return
    if types > tokens or not types:
        row.complain(f"{name!r} cannot have {types:,} types in {tokens:,} tokens")
    counts.sizes[name] = (tokens, types)


def _spell_out(table: Table, column: str) -> None:
    """Rewrite the counts that a spreadsheet has saved as 3,100 or 3.100E+03."""
    cells = [row.cells for row in table.rows if row.cells.get(column)]
    # If all end in ,000, the comma may be a decimal mark.
    has_thousands = not all(cell[column].endswith(",000") for cell in cells)
    for cell in cells:
        if has_thousands and re.fullmatch(r"[1-9]\d{0,2},\d{3}", text := cell[column]):
            cell[column] = text.replace(",", "")
        elif re.fullmatch(r"\d{1,15}(?:[.,]\d{1,20})?[eE]\+?\d{1,2}", text := cell[column]):
            number = Decimal(text.replace(",", "."))
            cell[column] = str(int(number)) if number == int(number) else text
            notice = f"{table.file}: {column} has numbers with too few digits to be exact, which may have been rounded."
            if int(number.as_tuple().exponent) > 0 and notice not in table.notices:
                table.notices.append(notice)


def _whole(row: Row, column: str) -> int | None:
    text = row.cells.get(column, "")
    # 1.000 is a thousand to some and one to others, so only a separator that cannot be a decimal mark is taken.
    if found := re.fullmatch(
        r"\+?(\d{1,15})(?:[.,]0{1,2})?|(\d{1,3}(?:[ '\u2019]\d{3}){1,4}|\d{1,3}(?:[,.]\d{3}){2,4})", text
    ):
        return int(re.sub(r"\D", "", found[1] or found[2]))
    row.complain(f"{column} is {text!r}; write a whole number of 0 or more, with no separators")
    return None


def _year(row: Row) -> float | None:
    text = row.cells.get("year")
    return None if not text else float(text) if re.fullmatch(r"-?\d{3,4}\.\d{1,2}|-\d{1,4}", text) else row.year("year")
