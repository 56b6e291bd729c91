"""Writes what is known of each piece and composer, from the roots, the headers and the user's tables."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from chromadb_music.corpus.choosing import directory
from chromadb_music.corpus.database import Connection, insert, literal, pages
from chromadb_music.corpus.loading.given_tables import metadata_rows, remember_targets
from chromadb_music.ingest.catalogue import (
    DOUBTFUL,
    HEADER_PATTERN,
    Attribution,
    Attributor,
    Composer,
    Directory,
    Matches,
    MetadataRow,
    Root,
    Stated,
    apply_metadata,
    match_metadata,
    stated_in,
)
from chromadb_music.ingest.reading import FILE_TYPES

_ATTRIBUTED = (
    *("root", "path", "title", "named_as", "composer", "composer_from", "collection", "year", "year_from"),
    *("given_tonic", "given_mode", "header_title", "header_tonic", "header_mode", "title_from"),
)


def attributor(connection: Connection, names: Directory) -> Attributor:
    roots = connection.execute("select root, name, composer, composer_from, split_movements from _roots").fetchall()
    tables = connection.execute("select distinct root, root from pieces where format = 'table'").fetchall()
    return Attributor({root: Root(*rest) for root, *rest in tables + roots}, names, FILE_TYPES)


def attributed_columns(piece: Attribution) -> dict[str, object]:
    year_from = "metadata" if piece.year else "header" if piece.stated.year else None
    values = (
        *(piece.root, piece.path, piece.title, piece.named_as, piece.composer.name, piece.composer_from),
        *(piece.collection, piece.year or piece.stated.year, year_from, piece.tonic, piece.mode),
        *(piece.stated.title, *(piece.stated.key or (None, None)), piece.title_from),
    )
    return dict(zip(_ATTRIBUTED, values, strict=True))


def attribute_all(connection: Connection) -> Matches:
    """Call it inside a transaction."""
    names = directory(connection)
    namer, rows = attributor(connection, names), metadata_rows(connection)
    some = pages(connection, "pieces", "piece_id")

    def read(columns: str) -> Iterator[tuple[Any, ...]]:
        for page in some:
            yield from connection.execute(f"select {columns} from pieces where {page}").fetchall()

    namer.survey_archives(location for (location,) in read("location"))
    namer.survey_scores(score for page in some for score in _stated(connection, page, names).items())
    arrivals = "location, piece_id in (select piece_id from _piece_files where is_new)"
    matches = Matches()
    if rows:
        matches = match_metadata(rows, lambda: ((place, namer.root_of(place), new) for place, new in read(arrivals)))
        remember_targets(connection, matches.targets)

    columns = ", ".join(_ATTRIBUTED)
    connection.execute("delete from composers; delete from _stated_tags")
    connection.execute(f"create temp table changes as select piece_id, {columns} from pieces limit 0")
    named: set[Composer] = set()
    for page in some:
        stated = _stated(connection, page, names)
        changes, tags = [], list[dict[str, object]]()
        for piece_id, location, movement, given, *before in connection.execute(
            f"select piece_id, location, movement, if(format = 'table', [root, path, value], null), {columns} "
            f"from pieces left join (from piece_headers where {page} and name = 'composer' and ordinal = 0) "
            f"using (piece_id) where {page}"
        ).fetchall():
            piece = namer.in_table(*given) if given else namer.attribute(location, stated.get(location))
            for row in matches.given.get(location, ()):
                apply_metadata(_for_movement(row, movement) if movement else row, piece, names)
            if list((after := attributed_columns(piece)).values()) != before:
                changes.append(after | {"piece_id": piece_id})
            tags += _tags(piece_id, piece, _movement_tags(piece, movement) if movement else [])
            named.add(piece.composer)
        insert(connection, "changes", changes)
        insert(connection, "_stated_tags", tags)
    assignments = ", ".join(f"{column} = changes.{column}" for column in _ATTRIBUTED)
    connection.execute(f"update pieces set {assignments} from changes where pieces.piece_id = changes.piece_id")
    connection.execute("drop table changes")

    # Of one name in several folders, the one with dates.
    people = {person.name: person for person in sorted(named, key=lambda person: (bool(person.birth), str(person)))}
    insert(connection, "composers", (vars(people[name]) | {"composer": name} for name in sorted(people)))
    _tell_works_apart(connection)
    # "Male" and "male" are one group, under the commoner spelling.
    connection.execute(
        "update _stated_tags set value = usual.value from (select tag, lower(value) as folded, first(value "
        "order by n desc, value) as value "
        "from (select tag, value, count(*) as n from _stated_tags group by all) group by all) as usual "
        "where _stated_tags.tag = usual.tag and lower(_stated_tags.value) = folded and _stated_tags.value <> "
        "usual.value"
    )
    return matches


def _stated(connection: Connection, page: str, names: Directory) -> dict[str, Stated]:
    rows = connection.execute(
        "select location, format, list([name, value] order by ordinal) filter (name is not null) from pieces left join "
        f"(from piece_headers where {page} and regexp_full_match(name, {literal(HEADER_PATTERN)})) using (piece_id) "
        f"where {page} and format not in ('midi', 'table') group by all"
    ).fetchall()
    stated = {location: stated_in(file_format, headers or []) for location, file_format, headers in rows}
    return {
        location: replace(one, composer=names.find_credited(one.credits)) if one.credits and not one.composer else one
        for location, one in stated.items()
    }


def _for_movement(row: MetadataRow, movement: int) -> MetadataRow:
    """A row that names the whole file gives the key of the first movement alone."""
    if row.path.endswith(f"#{movement}"):
        return row
    numbered = replace(row, title=row.title and f"{row.title}#{movement}")
    return numbered if movement == 1 else replace(numbered, tonic=None, mode=None)


def _movement_tags(piece: Attribution, movement: int) -> list[tuple[str, str]]:
    return [("work", piece.stated.work or piece.title.removesuffix(f"#{movement}")), ("movement", str(movement))]


def _tell_works_apart(connection: Connection) -> None:
    """Many files have one title, such as "String Quartet No. 1", so those get their path as well."""
    connection.execute(
        "update _stated_tags set value = value || ' (' || works.path || ')' from ("
        "select piece_id, regexp_replace(path, '#[0-9]+$', '') as path from _stated_tags join pieces using (piece_id) "
        "where tag = 'work' and source = 'file' "
        "qualify count(distinct regexp_replace(location, '#[0-9]+$', '')) over (partition by lower(value)) > 1"
        ") as works where _stated_tags.piece_id = works.piece_id and tag = 'work'"
    )


def _tags(piece_id: int, piece: Attribution, from_file: list[tuple[str, str]]) -> Iterator[dict[str, object]]:
    """For each tag, only the source that counts most."""
    taken: set[str] = set()
    from_header = [("genre", genre) for genre in piece.stated.genres] + [DOUBTFUL] * piece.stated.is_doubtful
    sources = {"metadata": piece.tags, "composers": piece.composer.tags, "header": from_header, "file": from_file}
    for source, tags in sources.items():
        yield from (
            {"piece_id": piece_id, "tag": tag, "value": value, "source": source}
            for tag, value in tags
            if tag not in taken
        )
        taken.update(tag for tag, _ in tags)


def lone_wrapper(connection: Connection, root: str) -> str | None:
    """The root's only folder, if it became an unknown composer although known ones lie just below it."""
    folders = connection.execute(
        "select split_part(path, '/', 1) as top, bool_and(top = composer), "
        "list(distinct split_part(path, '/', 2)) "
        f"from pieces where root = {literal(root)} group by top limit 2"
    ).fetchall()
    if len(folders) != 1 or not folders[0][1]:
        return None
    top, _, below = folders[0]
    names = directory(connection)
    return top if not names.find(top) and sum(bool(names.find(name)) for name in below) > 1 else None
