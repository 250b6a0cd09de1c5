"""A pandas table as CSV."""

from __future__ import annotations

import csv
import io
import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from ._inputs import Input, scalar
from ._names import Names

if TYPE_CHECKING:
    import pandas

# The columns of a node file or of risk groups that name nodes.
NODE_COLUMNS = {"name", "id", "node", "site", "source", "target", "from", "to", "u", "v"}


def of_edge_list(table: pandas.DataFrame, reading: Mapping[str, object]) -> Input:
    """Read as its CSV file would be, so that untidy names get the same care."""
    if is_matrix(table):
        raise ValueError(
            "the table looks like a matrix; give an edge list, or networkx.from_pandas_adjacency of it"
        )
    headings, columns = columns_of(table)
    # The labels 0, 1, 2 say nothing, and must not pass for a link.
    has_header = not all(isinstance(heading, numbers.Integral) for heading in headings)
    # Only with all the pairs can it be a list of sites, which takes no such keyword.
    keywords: dict[str, object] = {} if reading.get("all_pairs") else {"header": has_header}
    rows = [*([headings] if has_header else []), *zip(*columns, strict=True)]
    lines = [*([None] if has_header else []), *(("row", label) for label in table.index)]
    for keyword, label in reading.items():
        if keyword.endswith("_column") and isinstance(label, int) and label in headings:
            keywords[keyword] = headings.index(label) + 1
    return Input("table", as_csv(rows), lines=lines, columns=columns, keywords=keywords)


def learn_nodes(origin: Input, end_columns: Sequence[int] | None) -> None:
    """Once netrel has found the ends, their names stand for their cells. Sites may be in any column."""
    columns = origin.columns
    for column in [columns[end] for end in end_columns] if columns and end_columns else columns:
        for cell in column:
            text = text_of(cell).strip()
            origin.names.remember(text, cell)
            origin.names.remember(text.removesuffix(".0"), cell)


def of_side_table(path: str, table: pandas.DataFrame, names: Names) -> Input:
    """`names` are those of the network that the table is about."""
    headings, columns = columns_of(table)
    for heading, column in zip(headings, columns, strict=True):
        if str(heading).lower() in NODE_COLUMNS:
            column[:] = [cell if scalar(cell) is None else names.name(cell) for cell in column]
    lines = [None, *(("row", label) for label in table.index)]
    return Input(path, as_csv([headings, *zip(*columns, strict=True)]), lines=lines)


def is_matrix(table: pandas.DataFrame) -> bool:
    diagonal = (scalar(table.iloc[at, at]) for at in range(len(table)))
    return len(table) > 2 and table.columns.equals(table.index) and not any(diagonal)


def columns_of(table: pandas.DataFrame) -> tuple[list[Hashable], list[list[Hashable]]]:
    """The headings and the cells, with the named levels of the index first."""
    levels = [name for name in table.index.names if name is not None and name not in table.columns]
    columns = [list(table.index.get_level_values(table.index.names.index(it))) for it in levels]
    return [*levels, *table.columns], columns + [list(column) for _, column in table.items()]


def as_csv(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    # Quotes keep a name from being read as a comment.
    writer = csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n")
    writer.writerows(map(text_of, row) for row in rows)
    return text.getvalue().encode(errors="replace")


def text_of(cell: object) -> str:
    return "" if scalar(cell) is None else " ".join(str(cell).splitlines())
