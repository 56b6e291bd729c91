"""Builds the parsed SQL and an empty database along with the package, which spares the first command some seconds.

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

BUILD = "from pathlib import Path; from chromadb_music.corpus.database import create; create(Path('empty.duckdb'))"


class BuildAhead(build_py):
    def run(self):
        super().run()
        target = Path() if self.editable_mode else Path(self.build_lib, "chromadb_music")
        for package in ("schema", "sql"):
            for outdated in (target / package).rglob("*.prebuilt"):
                outdated.unlink()
        with tempfile.TemporaryDirectory() as scratch:
            self._stage(Path(scratch))
            if subprocess.run([sys.executable, "-c", BUILD], cwd=scratch).returncode:
                self.warn("The empty database could not be built; the first command will try again.")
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
