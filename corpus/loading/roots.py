"""The paths that were given to ingest, and the options that are remembered for them."""

import os
from collections import defaultdict
from collections.abc import Collection

from chromadb_music.corpus.database import Connection, dicts, insert, literal, one_of, scalar, transaction
from chromadb_music.corpus.loading.moves import Move
from chromadb_music.corpus.loading.request import IngestRequest
from chromadb_music.ingest.files import enclosing, is_gone, is_within, to_root, to_text

_OPTIONS = ("composer", "composer_from", "split_movements")


def register_roots(connection: Connection, request: IngestRequest) -> dict[str, str]:
    """Remember the paths with their options. Returns each one's text and its path on disk."""
    roots = {to_root(os.path.realpath(path)): path for path in request.paths}
    with transaction(connection):
        known = {root for (root,) in connection.execute("select root from _roots").fetchall()}
        names = {root: to_text(os.path.basename(os.path.abspath(path))) or root for root, path in roots.items()}
        insert(
            connection,
            "_roots",
            ({"root": root, "name": names[root], "finished": False} for root in sorted(roots.keys() - known)),
        )
        given = f"root in {one_of(roots)}"
        connection.execute(f"update _roots set finished = false, is_followed = false where {given}")
        within = (
            f"root in {one_of(root for root in known | roots.keys() if not roots or roots.keys() & enclosing(root))}"
        )
        # A path within keeps a composer that was given for it, but not one that only came there with a move.
        if request.composer is not None:
            name = f"nullif({literal(to_text(request.composer.strip()))}, '')"
            connection.execute(
                f"update _roots set composer = if({given}, {name}, null) where {given} or (is_followed and {within})"
            )
        for option, value in (("composer_from", request.composer_from), ("split_movements", request.split_movements)):
            if value is not None:
                connection.execute(f"update _roots set {option} = {literal(value)} where {within}")
    return {root: os.path.realpath(path) for root, path in roots.items()}


def follow_options(connection: Connection, moves: list[Move], request: IngestRequest) -> None:
    """The options of a path that is gone follow the pieces that they named, and no others.

    They go to the new folder if it holds only those pieces, and else to each file. An option that the new place has
    of its own, or that this ingest gives, wins.
    """
    roots = {row["root"]: row for row in dicts(connection, "from _roots")} if moves else {}
    left: dict[str, list[Move]] = defaultdict(list)
    for move in moves:
        for root in roots.keys() & enclosing(move.old):
            left[root].append(move)
    stated = {option: {root for root, row in roots.items() if row[option] is not None} for option in _OPTIONS}
    changed = set()
    for root in sorted(filter(is_gone, left), key=len):  # the outer first, so that an inner one overrules it
        options = [name for name in _OPTIONS if roots[root][name] is not None and getattr(request, name) is None]
        for place in _destinations(connection, root, left[root]) if options else ():
            for option in options:
                if stated[option].isdisjoint(enclosing(place)):
                    blank = {"root": place, "name": roots[root]["name"], "finished": True, "is_followed": True}
                    roots.setdefault(place, dict.fromkeys(_OPTIONS) | blank)[option] = roots[root][option]
                    changed.add(place)
    if changed:
        connection.execute(f"delete from _roots where root in {one_of(changed)}")
        insert(connection, "_roots", (roots[place] for place in sorted(changed)))


def _destinations(connection: Connection, root: str, moves: list[Move]) -> Collection[str]:
    files = {move.new_file for move in moves}
    below = moves[0].old_file[len(root) :]
    folder = moves[0].new_file.removesuffix(below)
    if below and folder != moves[0].new_file and all(is_within(file, folder) for file in files):
        held = f"select count(distinct file) from _piece_files where starts_with(file, {literal(folder + '/')})"
        if scalar(connection, held) == len(files):
            return [folder]
    return files
