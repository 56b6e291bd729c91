"""The two tables that a user may give: composers and metadata."""

import re
from dataclasses import dataclass
from pathlib import Path

from chromadb_music.ingest.catalogue.names import Composer, name_key
from chromadb_music.ingest.catalogue.typed_tables import Row, read_table

_COMPOSER_HEADINGS = {
    **dict.fromkeys(["name", "composer", "composer_name"], "name"),
    **dict.fromkeys(["birth", "born", "birth_year", "year_of_birth"], "birth"),
    **dict.fromkeys(["death", "died", "death_year", "year_of_death"], "death"),
    **dict.fromkeys(["aliases", "alias"], "aliases"),
    "folder": "folder",
}
# MAESTRO has midi_filename. ASAP names a performance and two forms of its score in each row.
_PATH_COLUMNS = ["path", "midi_filename", "midi_performance", "midi_score", "xml_score"]
_METADATA_HEADINGS = {
    **{column: column for column in [*_PATH_COLUMNS, "composer", "title", "year", "key"]},
    **dict.fromkeys(["file", "filename", "file_name", "file_path"], "path"),
    "canonical_composer": "composer",
    "canonical_title": "title",
}
_KEY = re.compile(r"([a-g])[\s-]*(#|♯|sharp|b|♭|flat|-)?[\s:_-]*(major|minor|maj|min|m)?\.?", re.IGNORECASE)
_NATURALS = {"c": 0, "d": 2, "e": 4, "f": 5, "g": 7, "a": 9, "b": 11}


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


def read_composers(file: Path) -> tuple[list[Composer], list[str]]:
    table = read_table(file, _COMPOSER_HEADINGS, {"name"}, "name, birth, death, aliases")
    composers = []
    claims: dict[str, tuple[Row, Composer]] = {}
    for row in table.rows:
        name, birth, death = row.text("name"), row.year("birth"), row.year("death")
        if not name:
            raise row.error("the name is empty")
        if birth and death and not 0 < death - birth <= 120:
            raise row.error(f"{name} cannot have been born in {birth} and died in {death}")
        aliases = (*_aliases(row.text("aliases") or "", name), *filter(None, [row.text("folder")]))
        composer = Composer(name, birth, death, "user" if birth or death else None, aliases)
        for spelling in (name, *aliases):
            first_row, first = claims.setdefault(name_key(spelling), (row, composer))
            if (first.name, first.birth, first.death) != (name, birth, death):
                raise row.error(f"{spelling!r} is also in line {first_row.line}, with another name or other dates")
        composers.append(composer)
    return composers, table.notices


def _aliases(cell: str, name: str) -> list[str]:
    # A lone comma may be part of "Bach, Johann Sebastian"; otherwise commas separate too.
    inverted = name_key(" ".join(reversed(cell.split(",")))) == name_key(name)
    separator = r"[;|\n]" if inverted or re.search(r"[;|\n]", cell) else ","
    return [alias.strip() for alias in re.split(separator, cell) if alias.strip()]


def read_metadata(file: Path, source: str) -> tuple[list[MetadataRow], list[str]]:
    table = read_table(file, _METADATA_HEADINGS, set(_PATH_COLUMNS), "path and any of composer, title, year, key")
    notices = table.notices
    is_maestro = "midi_filename" in table.columns
    if is_maestro and "year" in table.columns:
        notices.append(f"{file}: ignored year, which in a MAESTRO file is the year of the performance.")
    entries: dict[str, tuple[MetadataRow, tuple[object, ...]]] = {}
    for row in table.rows:
        paths = [(column, path) for column in _PATH_COLUMNS if (path := row.text(column))]
        if not paths:
            raise row.error("the path is empty")
        values = (
            row.text("composer"),
            row.text("title"),
            None if is_maestro else row.year("year"),
            *_key(row),
        )
        for column, path in paths:
            first, first_values = entries.setdefault(path, (MetadataRow(source, row.line, path, *values), values))
            if first_values != values and column not in ("midi_score", "xml_score"):
                raise row.error(f"{path!r} is also in line {first.line}, with other values")
    return [entry for entry, _ in entries.values()], notices


def _key(row: Row) -> tuple[int | None, str | None]:
    text = row.text("key")
    if text is None or text.casefold() == "unknown":
        return None, None
    match = _KEY.fullmatch(re.sub(r"(?<=^[A-Ga-g])-(?=\s|$)", "b", text))  # music21 writes B flat as B-
    if not match:
        raise row.error(f"key is {text!r}; write a key such as C major, F# minor or Bb major")
    letter, accidental, mode = match.groups(default="")
    step = 1 if accidental.lower() in ("#", "♯", "sharp") else -1 if accidental else 0
    # With no word for the mode, a small letter means minor.
    minor = (mode == "m" or mode.lower().startswith("min")) if mode else letter.islower()
    return (_NATURALS[letter.lower()] + step) % 12, "minor" if minor else "major"
