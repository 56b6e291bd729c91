"""The two tables that a user may give: composers and metadata. Each further column becomes a tag."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

from chromadb_music.ingest.catalogue.headers import DOUBTFUL, genres_in, without_markup
from chromadb_music.ingest.catalogue.keys import Key, is_german, mode_named, typed_key
from chromadb_music.ingest.catalogue.names import Composer, name_key, without_doubt
from chromadb_music.ingest.catalogue.typed_tables import Row, Table, place_of, read_table
from chromadb_music.ingest.catalogue.years import years_in

Tags = tuple[tuple[str, str], ...]

_COMPOSER_HEADINGS = {
    **dict.fromkeys(["composer", "composer_name"], "name"),
    **dict.fromkeys(["born", "birth_year", "year_of_birth"], "birth"),
    **dict.fromkeys(["died", "death_year", "year_of_death"], "death"),
    "alias": "aliases",
}
# OpenScore's path is the composer's folder.
_COMPOSER_COLUMNS = ("name", "birth", "death", "aliases", "folder", "path")
# MAESTRO has midi_filename. ASAP names a performance and two forms of its score in each row. The DCML has rel_path.
_PATH_COLUMNS = ["path", "midi_filename", "midi_performance", "midi_score", "xml_score", "rel_path"]
_METADATA_HEADINGS = {
    **dict.fromkeys(["file", "filename", "file_name", "file_path"], "path"),
    "canonical_composer": "composer",
    "canonical_title": "title",
    "genres": "genre",
}
_COMPOSER_SYNONYMS = {
    **dict.fromkeys(["composer_s", "full_name"], "name"),
    **dict.fromkeys(["birth_date", "date_of_birth", "year_born"], "birth"),
    **dict.fromkeys(["death_date", "date_of_death", "year_died"], "death"),
}
_METADATA_SYNONYMS = {
    **dict.fromkeys(["composer_s", "composers", "composer_name", "composed_by"], "composer"),
    **dict.fromkeys(["work_title", "piece_title", "title_of_work", "title_of_piece"], "title"),
    **dict.fromkeys(["year_composed", "year_of_composition", "composition_year", "date_composed"], "year"),
    **dict.fromkeys(["date_of_composition", "composition_date"], "year"),
    **dict.fromkeys(["tonality", "main_key"], "key"),
    "genre_s": "genre",
}
_TAGS_NAMED = 8
_METADATA_COLUMNS = (*_PATH_COLUMNS, "composer", "title", "year", "key", "mode", "movement_bars")


@dataclass(frozen=True)
class MetadataRow:
    source: str
    line: int
    path: str
    composer: str | None
    title: str | None
    year: int | None
    tonic: int | None
    mode: str | None
    tags: Tags = ()
    # What the path was found to name: empty if nothing, and None until it has been looked for.
    target: str | None = None


def read_composers(file: Path) -> tuple[list[Composer], list[str]]:
    table = read_table(file, _COMPOSER_HEADINGS, {"name"}, "name, birth, death, aliases", _COMPOSER_SYNONYMS)
    composers = []
    claims: dict[str, tuple[Row, Composer]] = {}
    for row in table.rows:
        name, birth, death = row.person("name"), row.year("birth"), row.year("death")
        if not name:
            row.complain("the name is empty")
            continue
        if birth and death and not 0 < death - birth <= 120:
            row.complain(f"{name} cannot have been born in {birth} and died in {death}")
        aliases = (*_aliases(row.text("aliases") or "", name), *filter(None, map(row.text, ["folder", "path"])))
        composer = Composer(
            name, birth, death, "user" if birth or death else None, aliases, tags=_tags(row, _COMPOSER_COLUMNS)
        )
        for spelling in (name, *aliases):
            first_row, first = claims.setdefault(name_key(spelling), (row, composer))
            if (first.name, first.birth, first.death) != (name, birth, death):
                row.complain(f"{spelling!r} is also in {place_of(first_row.line)}, with another name or other dates")
        composers.append(composer)
    table.check()
    return composers, [*table.notices, _understood(table, _COMPOSER_COLUMNS)]


def _aliases(cell: str, name: str) -> list[str]:
    # A lone comma may be part of "Bach, Johann Sebastian"; otherwise commas separate too.
    inverted = name_key(" ".join(reversed(cell.split(",")))) == name_key(name)
    separator = r"[;|\n]" if inverted or re.search(r"[;|\n]", cell) else ","
    return [alias.strip() for alias in re.split(separator, cell) if alias.strip()]


def _tags(row: Row, known: Collection[str]) -> Tags:
    cells = (
        (column, text)
        for column in row.cells
        if column not in known and (text := without_markup(row.text(column) or "").strip())
    )
    return tuple(
        (tag, value) for tag, text in cells for value in dict.fromkeys(genres_in(text) if tag == "genre" else [text])
    )


def read_metadata(file: Path, source: str) -> tuple[list[MetadataRow], list[str]]:
    table = read_table(
        file, _METADATA_HEADINGS, set(_PATH_COLUMNS), "path and any of composer, title, year, key", _METADATA_SYNONYMS
    )
    notices = table.notices
    if "midi_filename" in table.columns and "year" in table.columns:
        notices.append(f"{file}: year is the tag performance_year, since in a MAESTRO file it does not date the piece.")
    for row in table.rows:
        _rename_publishers_cells(row, table.columns)
    has_german_keys = any(is_german(row.text("key") or "") for row in table.rows)
    entries: dict[str, MetadataRow] = {}
    for row in table.rows:
        paths = [(column, path) for column in _PATH_COLUMNS if (path := row.text(column))]
        if not paths:
            row.complain("the path is empty")
        tonic, mode = _key(row, has_german_keys) or (None, None)
        tags = _tags(row, _METADATA_COLUMNS) + _movement_bars(row)
        if not mode and (word := row.text("mode")):
            tags += (("mode", mode_named(word) or word.lower()),)
        composer, is_doubtful = without_doubt(row.person("composer") or "")
        tags += (DOUBTFUL,) * (is_doubtful and DOUBTFUL[0] not in dict(tags))
        title = without_markup(row.text("title") or "").strip() or None
        values = MetadataRow(source, row.line, "", composer or None, title, row.year("year"), tonic, mode, tags)
        for column, path in paths:
            first = entries.setdefault(path, replace(values, path=path))
            if replace(first, line=row.line, path="", tags=tags) != values:
                if column not in ("midi_score", "xml_score"):
                    row.complain(f"{path!r} is also in {place_of(first.line)}, with other values")
            elif first.line != row.line:  # a row for each genre, say
                entries[path] = replace(first, tags=tuple(dict.fromkeys(first.tags + tags)))
    table.check()
    return list(entries.values()), [*notices, _understood(table, _METADATA_COLUMNS)]


def _movement_bars(row: Row) -> Tags:
    """A tag, with spaces between the numbers of the bars."""
    numbers = re.split(r"[\s,;|]+", (text := row.text("movement_bars") or "").strip(" ,;|"))
    if text and not all(re.fullmatch(r"[A-Za-z]?\d+[A-Za-z]?", number) for number in numbers):
        row.complain(f"movement_bars is {text!r}; write the bars at which movements start, such as 1 272 423")
    return (("movement_bars", " ".join(numbers)),) * bool(text)


def _understood(table: Table, known: Collection[str]) -> str:
    columns = dict.fromkeys(
        [*(column for row in table.rows for column, cell in row.cells.items() if cell), *table.columns]
    )
    filled = {column for row in table.rows for column in row.cells}
    typed = {column: heading for column, heading in table.headings.items() if heading.casefold() != column}
    read = [column + (f" (from {typed[column]!r})" if column in typed else "") for column in columns if column in known]
    tags = [column for column in columns if column not in known and column in filled]
    named = ", ".join(tags[:_TAGS_NAMED]) + (f" and {len(tags) - _TAGS_NAMED} more" if len(tags) > _TAGS_NAMED else "")
    return f"{table.file}: understood the columns {', '.join(read)}" + (f"; as tags, {named}." if tags else ".")


def _rename_publishers_cells(row: Row, columns: list[str]) -> None:
    """Into the usual columns, from those of MAESTRO, OpenScore and the DCML."""
    cells = row.cells
    if "midi_filename" in columns:
        cells["performance_year"] = cells.pop("year", "")
    if "set_id" in columns and "title" not in columns:
        cells["title"] = cells.pop("name", "")
    if "tonic" in columns and "key" not in columns:
        cells["key"] = cells.pop("tonic", "")
    if "rel_path" in columns and "path" not in columns:
        # Without its extension it also names the same piece in other formats.
        cells["rel_path"] = re.sub(r"\.msc[xz]$", "", cells.get("rel_path", ""))
        years = years_in(cells.get("composed_end", "")) or years_in(cells.get("composed_start", ""))
        cells.setdefault("year", str(years[0]) if years else "")
        cells.setdefault(
            "title", ", ".join(filter(None, map(row.text, ["worktitle", "movementnumber", "movementtitle"])))
        )
        cells.pop("mode", None)
        cells["key"] = cells.pop("annotated_key", "")
    elif "rel_path" in cells:
        cells["relative_path"] = cells.pop("rel_path")


def _key(row: Row, has_german_keys: bool) -> Key | None:
    text, word = row.text("key"), row.text("mode")
    if text is None or text.casefold() == "unknown":
        return None
    mode = mode_named(word) if word else None
    if word and not mode:
        row.complain(
            f"mode is {word!r} beside the key {text!r}; a key is major or minor, so leave one of the two empty"
        )
    elif text in ("B", "b") and (has_german_keys or (word or "").lower() in ("dur", "moll")):
        row.complain(
            f"key is {text!r}, which is ambiguous in a table with German keys; write B-Dur, H-Dur, Bb major or B major"
        )
    else:
        try:
            return typed_key(text, mode)
        except ValueError as advice:
            row.complain(f"key is {text!r}; {advice}")
    return None
