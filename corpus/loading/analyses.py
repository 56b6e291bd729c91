"""Gives each piece the labels of its RomanText files, wherever the files or the piece have changed."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import count

from chromadb_music.corpus.database import Connection, one_of, transaction
from chromadb_music.corpus.loading.analysis_owners import Owner, Owners
from chromadb_music.corpus.loading.analysis_texts import drop_vanished, given_sources
from chromadb_music.corpus.loading.measures import measures_by_piece
from chromadb_music.corpus.outcomes import Progress
from chromadb_music.corpus.views import Chain, cache_table, numbered
from chromadb_music.ingest import counted
from chromadb_music.ingest.files import enclosing
from chromadb_music.ingest.reading import ROMANTEXT_VERSION, analysis_of, analysis_row, label_rows, table_of

_AT_ONCE, _EXAMPLES = 500, 5
_LEAST_SOUNDING_ROOTS = 0.55


@dataclass(frozen=True)
class _Text:
    location: str
    origin: str
    checksum: str


def attach_analyses(connection: Connection, roots: Collection[str], prune: bool, progress: Progress) -> list[str]:
    """Returns notices."""
    missing = drop_vanished(connection, roots, prune)
    wanted, strays = _texts_by_piece(connection, roots)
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
    notices = [f"{location} is an analysis of no piece here." for location in strays[:_EXAMPLES]]
    notices += [f"Nor are {len(strays) - _EXAMPLES:,} more."] * (len(strays) > _EXAMPLES)
    notices += ["An analysis needs the name of its score, or the score's folder to itself; see --analyses."] * bool(
        strays
    )
    gone = f"Gone from the disk but still used: {counted(missing, 'analysis file')}. Add --prune to remove them."
    return notices + [gone] * bool(missing)


def _texts_by_piece(connection: Connection, roots: Collection[str]) -> tuple[dict[Owner, list[_Text]], list[str]]:
    """Each piece's texts, the latest given first, and the files of this ingest that belong to no piece."""
    files = connection.execute(
        "select location, file, score, md5(content) from _analysis_files where content is not null order by 1"
    ).fetchall()
    wanted: dict[Owner, list[_Text]] = defaultdict(list)
    if not files:
        return wanted, []
    pieces = connection.execute(
        "select piece_id, location, path, concat(content_hash, '#', movement), ppq, format = 'midi' from pieces "
        "where refusal is null order by 1"
    ).fetchall()
    owners, strays, scores = Owners((Owner(*piece) for piece in pieces), roots), [], {}
    ranks: dict[str | None, int] = {source: rank for rank, source in enumerate(given_sources(connection))}
    sources = {location: next((one for one in enclosing(location) if one in ranks), None) for location, *_ in files}
    for location, file, score, checksum in sorted(files, key=lambda row: ranks.get(sources[row[0]], len(ranks))):
        source = sources[location]
        origin = "beside" if source is None else "file" if source == location else "folder"
        found = owners.of(location, file, source, score)
        for piece in found:
            if all(text.checksum != checksum for text in wanted[piece]):
                wanted[piece].append(_Text(location, origin, checksum))
        if found and found[0].score != score:
            scores[location] = found[0].score
        if not found and (source or any(place in roots for place in enclosing(location))):
            strays.append(location)
    if scores:
        connection.execute(
            "update _analysis_files set score = found.score from (select unnest(?) as location, unnest(?) as score) "
            "as found where _analysis_files.location = found.location",
            [list(scores), list(scores.values())],
        )
    return wanted, strays


def _digest(texts: list[_Text]) -> str:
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
        f"delete from _cache_stamps where {these} and step in {one_of(steps)};"
        + "".join(f"delete from {cache_table(step)} where {these};" for step in steps)
    )


def _read(connection: Connection, wanted: dict[Owner, list[_Text]]) -> None:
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
