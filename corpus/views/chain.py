"""Runs the SQL files over other inputs. Each file becomes a CTE of its name, and a CTE hides a table."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from chromadb_music.corpus.views.sql_files import Dependencies, all_views, in_order

# The settings that can change a cached step, and so are stored with its rows.
STAMPED_SETTINGS = ("frame_beats", "threshold", "include_percussion", "key_profile")


def cache_table(step: str) -> str:
    return f"_cache{step}"


@dataclass(frozen=True)
class Chain:
    """The views and steps, with what each reads."""

    dependencies: Dependencies

    def query(self, name: str, replace: Mapping[str, str]) -> str:
        """The view or step as one query that reads no cache. `replace` gives other SQL for any table or step."""
        views = all_views()
        ctes = [
            f"{part} as not materialized ({replace[part]})" if part in replace else f"{part} as (\n{views[part].sql}\n)"
            for part in in_order([name], self.dependencies, stop_at=replace)
            if part in replace or part in views
        ]
        return "with " + ",\n".join(ctes) + f"\nselect * from {name}"

    def idle_steps(self, settings: Mapping[str, object]) -> dict[str, str]:
        """For `replace`: each step whose setting is off, as a query with no rows."""
        idle = [view.name for view in all_views().values() if view.only_if and not settings[view.only_if]]
        return {name: f"select * from ({self.query(name, {})}) where false" for name in idle}

    def cached_steps(self, settings: Mapping[str, object]) -> list[str]:
        """The cached steps that the status of a piece needs under these settings, in order."""
        views = all_views()
        needed = in_order(["piece_status"], self.dependencies, stop_at=self.idle_steps(settings))
        return [name for name in needed if name in views and views[name].cached]

    def stamped_settings(self, step: str) -> list[str]:
        views = all_views()
        text = " ".join(views[name].sql for name in in_order([step], self.dependencies) if name in views)
        return [setting for setting in STAMPED_SETTINGS if re.search(rf"\b{setting}\b", text)]

    def uncovered(self, settings: Mapping[str, object]) -> str:
        """A condition on piece_id: some cache that these settings need lacks the piece."""
        return " or ".join(f"piece_id not in ({self.covered(step)})" for step in self.cached_steps(settings))

    def covered(self, step: str) -> str:
        """The pieces whose cached rows of the step hold under the current settings."""
        matches = "".join(f" and stamps.{name} = present.{name}" for name in self.stamped_settings(step))
        return (
            "select stamps.piece_id from main._cache_stamps as stamps, main.settings as present "
            f"where stamps.step = '{step}'{matches}"
        )
