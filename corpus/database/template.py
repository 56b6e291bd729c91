"""Installing the views takes seconds, so an empty database is built once, kept, and copied.

setup.py puts one into `schema/`. It serves only with the same DuckDB and the same views.
"""

import hashlib
import os
from pathlib import Path

import duckdb

from chromadb_music.corpus.database.install import checksum
from chromadb_music.corpus.views import SCHEMA_FOLDER


def user_cache() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "chromadb-music"


def copy_template(draft: Path) -> bool:
    """False if there is none. A template's name ends in the digest of its bytes, so a damaged one is never used."""
    for template in (file for folder in (SCHEMA_FOLDER, _folder()) for file in folder.glob(f"{_prefix()}*.template")):
        try:
            data = template.read_bytes()
        except OSError:
            continue
        if template.name == _name(data):
            draft.write_bytes(data)
            return True
    return False


def keep_template(draft: Path) -> None:
    data = draft.read_bytes()
    template = _folder() / _name(data)
    template.parent.mkdir(parents=True, exist_ok=True)
    for outdated in template.parent.glob("empty-*.template"):
        outdated.unlink(missing_ok=True)
    template.write_bytes(data)


def _folder() -> Path:
    """Beside the compiled code where that is writable, as Numba does."""
    package = Path(__file__).parent
    return package / "__pycache__" if os.access(package, os.W_OK) else user_cache()


def _prefix() -> str:
    return f"empty-{duckdb.__version__}-{checksum()[:16]}-"


def _name(data: bytes) -> str:
    return f"{_prefix()}{hashlib.sha256(data).hexdigest()[:16]}.template"
