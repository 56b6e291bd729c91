"""Takes the SQL files apart with sqlglot: writes the macros out, and marks each table or step that a query reads."""

from collections.abc import Iterator, Mapping
from itertools import count
from pathlib import Path
from typing import Any

import sqlglot
from sqlglot import exp

from chromadb_music.corpus.outcomes import CorpusError
from chromadb_music.corpus.views.query_text import MARK, marked

_DEEPEST_CALL = 20


def parse_files(files: Mapping[str, Path]) -> dict[str, dict[str, Any]]:
    """For each file that is a query, the fields of its QueryText."""
    statements = {name: _statements(file) for name, file in files.items()}
    macros = {
        statement.this.this.name: statement
        for some in statements.values()
        for statement in some
        if isinstance(statement, exp.Create)
    }
    return {
        name: _taken_apart(_Expansion(macros).of_query(some[0]))
        for name, some in statements.items()
        if isinstance(some[0], exp.Query)
    }


def _statements(file: Path) -> list[exp.Expr]:
    try:
        parsed = sqlglot.parse(file.read_text(encoding="utf-8"), dialect="duckdb")
    except sqlglot.errors.SqlglotError as error:
        raise CorpusError(f"{file}: {error}") from None
    found = [statement for statement in parsed if statement and not isinstance(statement, exp.Semicolon)]
    if not (len(found) == 1 and isinstance(found[0], exp.Query)) and {type(one) for one in found} != {exp.Create}:
        raise CorpusError(f"{file}: a SQL file holds either one SELECT or some CREATE MACRO statements.")
    return found


def _taken_apart(query: exp.Query) -> dict[str, Any]:
    own = {cte.alias for cte in query.find_all(exp.CTE)}
    sources = []
    for table in query.find_all(exp.Table):
        if isinstance(table.this, exp.Identifier) and not table.db and (name := table.name) not in own:
            sources.append(name)
            table.set("alias", table.args.get("alias") or exp.TableAlias(this=exp.to_identifier(name)))
            table.set("this", exp.Identifier(this=marked(name), quoted=False))
    columns = sorted({name.name.lower() for name in query.find_all(exp.Identifier) if MARK not in name.name})
    # sqlglot would write log(2, x), which is slower than log2(x) and rounds differently.
    for log in reversed(list(query.find_all(exp.Log))):
        if log.expression and log.this.name in ("2", "10") and isinstance(log.this, exp.Literal):
            log.replace(exp.Anonymous(this=f"log{log.this.name}", expressions=[log.expression]))
    return {"marked": _text(query), "explicit": _text(_explicit(query.copy())), "sources": sources, "names": columns}


def _explicit(query: exp.Query) -> exp.Query:
    """Spells out what a client's default_order, default_null_order and default_collation would otherwise decide.

    Text keeps its collation through a query, so only new text needs one. Assembly gives one to that of the tables.
    """
    for node in reversed(list(query.walk())):
        if isinstance(node, exp.Ordered):
            order = "DESC" if node.args.get("desc") else "ASC"
            nulls = "FIRST" if node.args.get("nulls_first") else "LAST"
            node.replace(exp.var(f"{_text(node.this)} {order} NULLS {nulls}"))
        elif node.key in ("arraysort", "sortarray"):  # as one version of sqlglot or another calls it
            order = "DESC" if node.args.get("asc") == exp.false() else "ASC"
            node.replace(exp.var(f"LIST_SORT({_text(node.this)}, '{order}', 'NULLS LAST')"))
        elif _is_new_text(node):
            node.replace(exp.var(f'({_text(node)} COLLATE "C")'))
    return query


def _is_new_text(node: exp.Expr) -> bool:
    if isinstance(node, exp.Literal):  # but not one that is only compared with other text
        return node.is_string and not isinstance(node.parent, exp.Predicate | exp.GroupConcat)
    return isinstance(node, exp.GroupConcat | exp.ConcatWs) or (isinstance(node, exp.Cast) and node.to.is_type("text"))


def _text(query: exp.Expr) -> str:
    return query.sql("duckdb", comments=False)


class _Expansion:
    """Writes out the calls of macros in one query. A table macro's steps join the query's own CTEs."""

    def __init__(self, macros: Mapping[str, exp.Create]) -> None:
        self._macros = macros
        self._numbers = count(1)

    def of_query(self, query: exp.Query) -> exp.Query:
        ctes = [written for cte in list(query.ctes) for written in (*self._expand(cte.pop(), 0), cte)]
        query.set("with_", None)
        ctes += self._expand(query, 0)
        query.set("with_", exp.With(expressions=ctes) if ctes else None)
        return query

    def _expand(self, tree: exp.Expr, depth: int) -> Iterator[exp.CTE]:
        """Gives the CTEs that must stand before the tree."""
        if depth > _DEEPEST_CALL:
            raise CorpusError("A SQL macro calls itself.")
        for call in reversed(list(tree.find_all(exp.Anonymous))):  # the arguments of a call come before it
            if macro := self._macros.get(call.name.lower()):
                arguments = dict(zip((name.name for name in macro.this.expressions), call.expressions, strict=True))
                if isinstance(table := call.parent, exp.Table):
                    name = f"{call.name.lstrip('_')}_{next(self._numbers)}"
                    table.set("this", exp.to_identifier(name))
                    for cte in _instance(macro.expression.copy(), arguments, name):
                        yield from self._expand(cte, depth + 1)
                        yield cte
                else:
                    body = exp.Paren(this=macro.expression.copy())
                    _substitute(body, arguments)
                    yield from self._expand(body, depth + 1)
                    call.replace(body)


def _substitute(body: exp.Expr, arguments: Mapping[str, exp.Expr]) -> None:
    for column in list(body.find_all(exp.Column)):
        if not column.table and (argument := arguments.get(column.name)):
            is_atom = isinstance(argument, exp.Column | exp.Literal | exp.Paren)
            column.replace(argument.copy() if is_atom else exp.Paren(this=argument.copy()))


def _instance(body: exp.Query, arguments: Mapping[str, exp.Expr], name: str) -> list[exp.CTE]:
    """A table macro as CTEs, the last of which has the name given."""
    ctes = [cte.pop() for cte in list(body.ctes)]
    body.set("with_", None)
    own = {cte.alias: f"{name}_{cte.alias}" for cte in ctes}
    ctes.append(exp.CTE(this=body, alias=exp.TableAlias(this=exp.to_identifier(name))))
    for cte in ctes:
        cte.set("alias", exp.TableAlias(this=exp.to_identifier(own.get(cte.alias, name))))
        for table in list(cte.find_all(exp.Table)):
            if isinstance(table.this, exp.Anonymous) and table.this.name.lower() == "query_table":
                table.set("this", exp.to_identifier(arguments[table.this.expressions[0].name].name))
            elif table.name in own:
                table.set("alias", table.args.get("alias") or exp.TableAlias(this=exp.to_identifier(table.name)))
                table.set("this", exp.to_identifier(own[table.name]))
    return ctes
