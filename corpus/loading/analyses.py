"""Gives each piece the labels of its RomanText files, wherever the files or the piece have changed."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import count

from chromadb_music.corpus.database import Connection, one_of, transaction
from chromadb_music.corpus.loading.analysis_owners import Owner, Owners, TextFile
from chromadb_music.corpus.loading.analysis_texts import NO_ROMANTEXT, drop_vanished, given_sources, is_under
from chromadb_music.corpus.loading.measures import measures_by_piece
from chromadb_music.corpus.outcomes import Progress
from chromadb_music.corpus.views import WHOLE_CORPUS, Chain, cache_table, numbered
from chromadb_music.ingest import counted
from chromadb_music.ingest.files import enclosing
from chromadb_music.ingest.formats.labels import export_note_in
from chromadb_music.ingest.reading import ROMANTEXT_VERSION, analysis_of, analysis_row, label_rows, table_of

_AT_ONCE, _EXAMPLES = 500, 5
_LEAST_SOUNDING_ROOTS = 0.55
_FROM_FILES = (
    "select piece_id, analyst, file_name, count(tick) from _analyses left join _labels using (piece_id, analyst) "
    "where origin <> 'inside' group by all"
)


def attach_analyses(
    connection: Connection, roots: Collection[str], given: Collection[str], prune: bool, progress: Progress
) -> list[str]:
    """`roots` and `given` are the paths and the --analyses of this ingest. Returns notices."""
    before = connection.execute(_FROM_FILES).fetchall()
    missing = drop_vanished(connection, {*roots, *given}, prune)
    wanted, notices = _texts_by_piece(connection, roots, given)
    stored = dict(
        connection.execute("select piece_id, min(digest) from _analyses where digest <> '' group by 1").fetchall()
    )
    changed = [piece for piece, texts in wanted.items() if stored.pop(piece.piece_id, None) != _digest(texts)]
    with transaction(connection):
        _forget_labels(connection, list(stored))
    for first in range(0, len(changed), _AT_ONCE):
        progress("Reading analyses", first, len(changed))
        with transaction(connection):
            _read(connection, {piece: wanted[piece] for piece in changed[first : first + _AT_ONCE]})
    kept = {(piece_id, name) for piece_id, *names, _ in connection.execute(_FROM_FILES).fetchall() for name in names}
    if lost := [labels for piece_id, *names, labels in before if all((piece_id, name) not in kept for name in names)]:
        notices.append(f"Removed {counted(sum(lost), 'label')}, of {counted(len(lost), 'analysis file')}.")
    gone = f"Gone from the disk but still used: {counted(missing, 'analysis file')}. Add --prune to remove them."
    return notices + [gone] * bool(missing)


def _texts_by_piece(
    connection: Connection, roots: Collection[str], given: Collection[str]
) -> tuple[dict[Owner, list[TextFile]], list[str]]:
    """Each piece's texts, the latest given first, and notices of the files of this ingest that are not used."""
    wanted: dict[Owner, list[TextFile]] = defaultdict(list)
    if not (texts := _stored_texts(connection)):
        return wanted, []
    pieces = connection.execute(
        "select piece_id, location, path, concat(content_hash, '#', movement), ppq, format in ('midi', 'table'), "
        f"first_piece_id from pieces join ({Chain.of().query('_files', {})}) using (piece_id) "
        "where refusal is null order by 1"
    ).fetchall()
    owners = Owners((Owner(*piece) for piece in pieces), roots, given)
    strays, others, moved = [], [], []
    for text in texts:
        found = owners.of(text) if text.checksum else owners.beside(text)
        is_of_this_ingest = is_under(text.location, roots) or any(one.location in roots for one in found)
        if not text.checksum:
            others += [text.location] * (text.source in given or bool(found and is_of_this_ingest))
            continue
        for piece in found:
            wanted[piece] += [text] * all(other.checksum != text.checksum for other in wanted[piece])
        if found and not any((piece.location, piece.score) == (text.owner, text.score) for piece in found):
            moved.append((text.location, found[0].location, found[0].score))
        strays += [text.location] * (not found and bool(text.source or is_of_this_ingest))
    if moved:
        connection.execute(
            "update _analysis_files set owner = found.owner, score = found.score from (select unnest(?) as location, "
            "unnest(?) as owner, unnest(?) as score) as found where _analysis_files.location = found.location",
            [list(column) for column in zip(*moved, strict=True)],
        )
    advice = (
        "An analysis needs the name of one score alone, or that score's folder to itself. To pair them yourself: "
        "chromadb ingest SCORE --analyses FILE"
    )
    notices = _first_few(strays, "{} is an analysis of no piece here.", "Nor are {:,} more.") + [advice] * bool(strays)
    return wanted, notices + _first_few(others, f"{{}}: {NO_ROMANTEXT}.", "Nor are {:,} more text files RomanText.")


def _first_few(locations: list[str], each: str, rest: str) -> list[str]:
    more = len(locations) - _EXAMPLES
    return [*map(each.format, locations[:_EXAMPLES]), *[rest.format(more)] * (more > 0)]


def _stored_texts(connection: Connection) -> list[TextFile]:
    """The latest given first."""
    ranks: dict[str | None, int] = {source: rank for rank, source in enumerate(given_sources(connection))}
    rows = connection.execute(
        "select location, file, owner, score, md5(content), regexp_extract(content, 'Exported by .*') "
        "from _analysis_files order by 1"
    ).fetchall()
    texts = []
    for location, file, owner, score, checksum, note in rows:
        source = next((one for one in enclosing(location) if one in ranks), None)
        texts.append(TextFile(location, file, source, owner, score, checksum, export_note_in(note or "")))
    return sorted(texts, key=lambda text: ranks.get(text.source, len(ranks)))


def _digest(texts: list[TextFile]) -> str:
    facts = [(text.location.rpartition("/")[2], text.origin, text.checksum) for text in texts]
    return hashlib.sha256(repr((ROMANTEXT_VERSION, facts)).encode()).hexdigest()[:32]


def _forget_labels(connection: Connection, piece_ids: list[int]) -> None:
    """Those from files, with all that was cached from any."""
    if not piece_ids:
        return
    chain, these = Chain.of(), numbered(piece_ids)
    steps = [step for step in chain.caches if "_analyses" in chain.reads(step)]
    connection.execute(
        f"delete from _labels where {these} and (piece_id, analyst) in "
        f"(select (piece_id, analyst) from _analyses where origin <> 'inside');"
        f"delete from _analyses where {these} and origin <> 'inside';"
        f"delete from _cache_stamps where piece_id = {WHOLE_CORPUS} or ({these} and step in {one_of(steps)});"
        + "".join(f"delete from {cache_table(step)} where {these};" for step in steps)
    )


def _read(connection: Connection, wanted: dict[Owner, list[TextFile]]) -> None:
    piece_ids = [piece.piece_id for piece in wanted]
    _forget_labels(connection, piece_ids)
    these, measures = numbered(piece_ids), measures_by_piece(connection, piece_ids)
    locations = one_of(text.location for texts in wanted.values() for text in texts)
    contents = dict(
        connection.execute(f"select location, content from _analysis_files where location in {locations}").fetchall()
    )
    taken = set(connection.execute(f"select piece_id, analyst from _analyses where {these}").fetchall())
    analyses, labels = [], []
    for piece, texts in wanted.items():
        for text in texts:
            file_name = text.location.rpartition("/")[2]
            analysis = analysis_of(
                contents[text.location], file_name, measures[piece.piece_id], piece.ppq, piece.is_midi
            )
            analysis.analyst = next(name for name in _names(analysis.analyst) if (piece.piece_id, name) not in taken)
            taken.add((piece.piece_id, analysis.analyst))
            analyses.append((piece.piece_id, *analysis_row(analysis, file_name, text.origin, _digest(texts))))
            labels += [(piece.piece_id, *row) for row in label_rows(analysis)]
    for table, rows in (("_analyses", analyses), ("_labels", labels)):
        if rows:
            connection.from_arrow(table_of(rows)).insert_into(table)
    connection.execute(
        "update _analyses set doubt = 'only ' || floor(100 * share)::int || '% of its roots sound '"
        "|| 'as their chords begin' "
        f"from ({Chain.of().query('_sounding_roots', {}, these)}) as roots where _analyses.piece_id = roots.piece_id "
        "and _analyses.analyst = roots.analyst and origin <> 'inside' and doubt = '' "
        # The model may rightly name a root that a melody only implies.
        f"and share < {_LEAST_SOUNDING_ROOTS} and not starts_with(roots.analyst, 'chromadb ')"
    )


def _names(analyst: str) -> Iterator[str]:
    """An analyst may have made two analyses of a piece."""
    yield analyst
    yield from (f"{analyst} ({number})" for number in count(2))
