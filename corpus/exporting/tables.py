"""Writes tables and views to files."""

from collections import defaultdict
from pathlib import Path

from chromadb_music.corpus.database import CATALOG, Connection, current_settings, identifier, literal
from chromadb_music.corpus.errors import UsageError

# A spreadsheet would run text that starts like this as a formula.
FORMULA_START = r"[\t\r\n]|\s*[=+@-]"
_ROW_PER_FRAME = {"note_frames", "chromas", "codewords", "tokens", "local_keys", "frame_positions"}
_FORMATS = ("parquet", "csv", "plain-csv", "chromagramer")


def export(connection: Connection, folder: Path, names: list[str], file_format: str) -> list[Path]:
    if file_format not in _FORMATS:
        raise UsageError(f"The format is one of {', '.join(_FORMATS)}, not {file_format!r}.")
    if file_format == "chromagramer":
        if names:
            raise UsageError("The chromagramer format is a fixed set of files; name no tables with it.")
        return _write_chromagramer(connection, folder)
    relations = [
        name
        for (name,) in connection.execute(
            f"select table_name from information_schema.tables where table_catalog = '{CATALOG}' "
            "and table_schema = 'main' and not starts_with(table_name, '_') order by 1"
        ).fetchall()
    ]
    if unknown := [name for name in names if name not in relations]:
        raise UsageError(f"There is no table or view {unknown[0]!r}. Choose from {', '.join(relations)}.")
    folder.mkdir(parents=True, exist_ok=True)
    chosen = names or [name for name in relations if name not in _ROW_PER_FRAME]
    return [_write(connection, name, folder, file_format) for name in chosen]


def _write(connection: Connection, name: str, folder: Path, file_format: str) -> Path:
    rows = f"select * from main.{identifier(name)}" + ("" if name == "notes" else " order by all")
    if file_format == "csv":
        rows = _for_spreadsheets(connection, rows)
    extension = file_format.removeprefix("plain-")
    file = folder / f"{name.replace('/', '_')}.{extension}"
    connection.execute(f"copy ({rows}) to {literal(file.absolute())} (format {extension})")
    return file


def _for_spreadsheets(connection: Connection, rows: str) -> str:
    """An apostrophe keeps text from becoming a formula, a number or a date. A byte-order mark declares UTF-8."""
    risky = literal(rf"^(?:{FORMULA_START}|[\d\s.,:/eE+-]*\d[\d\s.,:/%]*$)")
    columns: list[str] = []
    for name, kind, *_ in connection.execute(f"describe {rows}").fetchall():
        cell = identifier(name)
        if kind == "VARCHAR":
            cell = f"case when regexp_matches({cell}, {risky}) then '''' || {cell} else {cell} end"
        heading = name if columns else "\ufeff" + name
        columns.append(f"{cell} as {identifier(heading)}")
    return f"select {', '.join(columns)} from ({rows})"


def _write_chromagramer(connection: Connection, folder: Path) -> list[Path]:
    """The LV_* and zipf_* files of the paper's own code, named as it names them."""
    settings = current_settings(connection)
    kind = "transposed" if settings["transpose"] else "raw"
    ending = f"{kind}_{settings['frame_beats']:.2f}_{settings['threshold']:.4f}".replace(".", "-") + ".txt"
    short = _short_names(connection)
    files: dict[str, list[str]] = defaultdict(list, {"LV_authors": [], "LV_pieces": [], "zipf_corpus": []})
    for file, view, order in (("LV_authors", "composer_stats", ""), ("LV_pieces", "piece_stats", ", path")):
        rows = connection.execute(f"select composer, tokens, types from {view} order by composer{order}").fetchall()
        files[file] = [f"{short[composer]} {tokens} {types}" for composer, tokens, types in rows]
    for composer, codeword, tokens in connection.execute(
        "select composer, codeword, tokens from composer_codeword_counts "
        "union all select null, codeword, tokens from codeword_counts order by tokens desc, codeword desc"
    ).fetchall():
        file = "zipf_corpus" if composer is None else f"zipf_authors/zipf_{short[composer]}"
        files[file].append(f"{codeword:012b} {tokens}")
    (folder / "zipf_authors").mkdir(parents=True, exist_ok=True)
    written = []
    for name, lines in sorted(files.items()):
        written.append(folder / f"{name}_{ending}")
        written[-1].write_text("".join(f"{line}\n" for line in lines), encoding="utf-8", newline="\n")
    return written


def _short_names(connection: Connection) -> dict[str, str]:
    """One word for each composer, since the files are split at spaces: the paper's own where it has one."""
    from chromadb_music.ingest.catalogue import name_key

    short: dict[str, str] = {}
    taken = set()
    for composer, folder in connection.execute(
        "select composer_stats.composer, paper.folder from composer_stats left join composers using (composer) "
        "left join published_composers as paper on built_in_name = paper.composer order by folder nulls last, 1"
    ).fetchall():
        words = filter(str.isalnum, map(name_key, composer.split()))
        name = base = folder or "-".join(words)[:60] or "composer"
        number = 1
        while name in taken:
            number += 1
            name = f"{base}-{number}"
        short[composer] = name
        taken.add(name)
    return short
