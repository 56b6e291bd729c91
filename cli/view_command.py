"""The command that explains the views."""

from typing import Annotated

import typer

from chromadb_music.cli.shell import DEFAULT_DATABASE, Database, console


def views(
    name: Annotated[str | None, typer.Argument(metavar="NAME", help="A view, step or table.")] = None,
    dialect: Annotated[
        str | None,
        typer.Option("--dialect", metavar="DIALECT", help="Print the SQL for another engine, such as spark."),
    ] = None,
    lineage: Annotated[
        str | None, typer.Option(metavar="VIEW.COLUMN", help="Trace a column back to the tables.")
    ] = None,
    db: Database = DEFAULT_DATABASE,
) -> None:
    """List the views, or show one's columns, sources and SQL.

    It needs no database; if there is one, the columns come with their types.
    """

    from chromadb_music.report.terminal import dialect_script, print_lineage, print_relation, print_views

    if lineage:
        if name or dialect or "." not in lineage:
            raise typer.BadParameter("Give --lineage alone, as VIEW.COLUMN.")
        print_lineage(console(), *lineage.split(".")[-2:])
    elif dialect:
        print(dialect_script(name, dialect))
    elif name:
        print_relation(console(), name, db)
    else:
        print_views(console())
