"""Builds the empty databases and the MIDI scanner along with the package, which spares the first command some seconds.

Everything else is in pyproject.toml. Where one of them is missing or does not fit, chromadb builds its own.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

_CREATE = "from pathlib import Path; from chromadb_music.corpus.database import create; "
BUILDS = {
    "empty database": _CREATE + "create(Path('empty.duckdb'))",
    "empty database for Spark": _CREATE + "create(Path('parquet.duckdb'), over_parquet=True)",
    "MIDI scanner": "from chromadb_music.ingest.formats.midi.machine_code import compiled_fill; compiled_fill()",
}


class BuildAhead(build_py):
    def run(self):
        super().run()
        target = Path() if self.editable_mode else Path(self.build_lib, "chromadb_music")
        for package in ("schema", "ingest"):
            for outdated in (target / package).rglob("*.prebuilt"):
                outdated.unlink()
        with tempfile.TemporaryDirectory() as scratch:
            self._stage(Path(scratch))
            running = {
                name: subprocess.Popen([sys.executable, "-c", code], cwd=scratch) for name, code in BUILDS.items()
            }
            for name, process in running.items():
                if process.wait():
                    self.warn(f"The {name} could not be built; the first command will try again.")
            for built in Path(scratch).rglob("__pycache__/*.prebuilt"):
                shutil.copy(built, target / built.parents[1].relative_to(Path(scratch, "chromadb_music")))

    def _stage(self, folder):
        """The packages under their installed names, with the version that a database records."""
        for package, source in self.package_dir.items():
            ignored = shutil.ignore_patterns("__pycache__", "*.prebuilt")
            shutil.copytree(source, folder / package.replace(".", os.sep), ignore=ignored)
        version = self.distribution.get_version()
        metadata = folder / f"chromadb_music-{version}.dist-info" / "METADATA"
        metadata.parent.mkdir()
        metadata.write_text(f"Metadata-Version: 2.1\nName: chromadb-music\nVersion: {version}\n")


setup(cmdclass={"build_py": BuildAhead})
