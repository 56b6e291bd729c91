"""Files that are slow to build, and so are built once and kept. setup.py ships some with the package.

A name ends in the digest of the file's bytes, so a damaged file is never used.
"""

import hashlib
import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path


def user_cache() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "chromadb-music"


@dataclass(frozen=True)
class KeptFile:
    # Where setup.py puts it.
    package: Path
    kind: str
    # Changes with anything that the content depends on.
    version: str

    def read(self) -> bytes | None:
        for folder in (self.package, self._folder()):
            for file in folder.glob(f"{self.kind}-{self.version}-*.prebuilt"):
                with suppress(OSError):
                    if file.name == self._name(data := file.read_bytes()):
                        return data
        return None

    def keep(self, data: bytes) -> None:
        """In place of other versions. With nowhere to write, it is built again next time."""
        with suppress(OSError):
            self._folder().mkdir(parents=True, exist_ok=True)
            for outdated in self._folder().glob(f"{self.kind}-*.prebuilt"):
                outdated.unlink(missing_ok=True)
            (self._folder() / self._name(data)).write_bytes(data)

    def _folder(self) -> Path:
        return self.package / "__pycache__" if os.access(self.package, os.W_OK) else user_cache()

    def _name(self, data: bytes) -> str:
        return f"{self.kind}-{self.version}-{hashlib.sha256(data).hexdigest()[:16]}.prebuilt"
