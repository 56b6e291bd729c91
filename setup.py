"""Builds the empty database along with the package, which spares the first command a few seconds.

Everything else is in pyproject.toml. Where this template is missing or does not fit, chromadb builds its own.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildWithTemplate(build_py):
    def run(self):
        super().run()
        target = Path("schema") if self.editable_mode else Path(self.build_lib, "chromadb_music", "schema")
        for outdated in target.glob("*.template"):
            outdated.unlink()
        with tempfile.TemporaryDirectory() as scratch:
            self._stage(Path(scratch))
            script = "from chromadb_music.corpus import Corpus; Corpus('empty.duckdb').close()"
            if subprocess.run([sys.executable, "-c", script], cwd=scratch).returncode:
                self.warn("The empty database could not be built; the first command will try again.")
            for template in Path(scratch).rglob("*.template"):
                shutil.copy(template, target)

    def _stage(self, folder):
        """The packages under their installed names, with the version that a database records."""
        for package, source in self.package_dir.items():
            ignored = shutil.ignore_patterns("__pycache__", "*.template")
            shutil.copytree(source, folder / package.replace(".", os.sep), ignore=ignored)
        version = self.distribution.get_version()
        metadata = folder / f"chromadb_music-{version}.dist-info" / "METADATA"
        metadata.parent.mkdir()
        metadata.write_text(f"Metadata-Version: 2.1\nName: chromadb-music\nVersion: {version}\n")


setup(cmdclass={"build_py": BuildWithTemplate})
