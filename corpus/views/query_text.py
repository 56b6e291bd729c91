"""A SQL file's query as sqlglot has prepared it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

# Stands on both sides of the name of each table or step that is read.
MARK = "\x1f"


@dataclass(frozen=True)
class QueryText:
    marked: str
    # The same for other clients, with all spelled out that their settings could change.
    explicit: str
    # The tables, views and steps that it reads, each as often as it does.
    sources: list[str]
    # Every column and alias that it names.
    names: list[str]

    def reading(self, others: Mapping[str, str]) -> "QueryText":
        """With these in place of some of its sources."""
        plain, explicit = (
            with_sources(text, lambda name: marked(others.get(name, name))) for text in (self.marked, self.explicit)
        )
        return QueryText(plain, explicit, [others.get(name, name) for name in self.sources], self.names)


def marked(name: str) -> str:
    return f"{MARK}{name}{MARK}"


def with_sources(text: str, renamed: Callable[[str], str]) -> str:
    """The text with something else in place of each marked name."""
    return "".join(renamed(part) if index % 2 else part for index, part in enumerate(text.split(MARK)))


def with_ctes(ctes: list[str], select: str) -> str:
    return f"with {', '.join(ctes)} " * bool(ctes) + select
