"""Tells which stored pieces an ingest has given to another composer."""

from chromadb_music.corpus.database import Connection, insert
from chromadb_music.corpus.loading.moves import Move
from chromadb_music.corpus.outcomes import IngestSummary
from chromadb_music.ingest import counted

_EXAMPLES = 3


def note_composers(connection: Connection) -> None:
    connection.execute("create temp table _composers_before as select location, composer from pieces")


def report_changed_composers(connection: Connection, moves: list[Move], summary: IngestSummary) -> None:
    connection.execute("create temp table _moves (old varchar, new varchar)")
    insert(connection, "_moves", ({"old": move.old, "new": move.new} for move in moves))
    changes = connection.execute(
        "select earlier.composer, pieces.composer, count(*) as changed from _composers_before as earlier "
        "left join _moves on earlier.location = old inner join pieces on coalesce(new, earlier.location) = "
        "pieces.location where earlier.composer <> pieces.composer group by all order by changed desc, 1, 2"
    ).fetchall()
    summary.reattributed = sum(count for *_, count in changes)
    if changes:
        examples = [f"{count:,} from {old} to {new}" for old, new, count in changes[:_EXAMPLES]]
        pieces = counted(summary.reattributed, "stored piece")
        summary.notices.append(f"{pieces} changed composer: {'; '.join(examples)}{'; …' * (len(changes) > _EXAMPLES)}.")
