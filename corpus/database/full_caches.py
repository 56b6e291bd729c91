"""What the caches can answer at present."""

from chromadb_music.corpus.database.opening import is_current
from chromadb_music.corpus.database.settings import current_settings
from chromadb_music.corpus.database.statements import Connection
from chromadb_music.corpus.views import ANOTHER_CORPUS, QUICK_VARIABLE, Chain, from_caches, incomplete


def shortcuts(connection: Connection) -> dict[str, str]:
    """For `Chain.query`: the steps that need no computing, since they are switched off or their cache is full."""
    chain = Chain.of()
    lacking = connection.execute(incomplete(chain, chain.kept, "from settings")).fetchall()
    full = from_caches(step for step in chain.kept if (step,) not in lacking)
    return chain.idle_steps(current_settings(connection)) | full


def go_quick(connection: Connection) -> None:
    """Until the database next changes, each view that `quick` can answer is read from there, on this connection."""
    if not is_current(connection):
        return
    chain, ready = Chain.of(), frozenset(shortcuts(connection))
    lacking = set(chain.kept) - ready
    names = [name for name, view in chain.views.items() if view.public and lacking.isdisjoint(chain.reads(name, ready))]
    # The views of a second file, which a user may have attached, would read the variable too.
    connection.execute(f"set variable {QUICK_VARIABLE} = (select {names} where not {ANOTHER_CORPUS})")
