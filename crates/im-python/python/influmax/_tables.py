"""DataFrames, dicts and lists of rows as native tables.

The readers of files decide which column is which. Headings are only looked at here to keep a number
and a string of its digits apart.
"""

from __future__ import annotations

import os
import sys
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta, timezone
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from itertools import chain, count, islice, zip_longest
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._labels import NUMERAL, Labels, is_number, text
from ._questions import KEYS

T = TypeVar("T")
N = TypeVar("N", bound=np.generic)

_PIECE = 1 << 16

# The types of missing cells.
_GAPS = ("NoneType", "NAType", "NaTType")

# In these tables a duration is a time since the start. As a date it keeps its unit.
_TIMED = ("cascades", "holdout", "log")
_START = datetime(2001, 1, 1)

# The tables with one number for each node, whatever its heading.
_ONE_NUMBER = ("costs", "recovery_rates", "values")

# Headings that show which columns of a table hold the labels.
_LABEL_HEADINGS = {
    **{keyword: [{key}] for keyword, key in KEYS.items()},
    "graph": [{"source", "target"}, {"from", "to"}],
    "cascades": [{"node"}],
    "table": [{"channel", "customer"}],
}


class Columns(NamedTuple):
    # Empty if the columns have no names.
    header: list[str]
    # Each is a list or an array.
    cells: list[Any]


class _Coded(NamedTuple):
    # For each row, the place of its cell among the distinct ones.
    codes: NDArray[np.uint32]
    # `None` stands for any that is missing.
    distinct: list[Any]


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def is_frame(value: object) -> bool:
    is_polars = hasattr(value, "get_columns") and hasattr(value, "schema")
    return is_polars or is_of("pandas", "DataFrame", value) or is_of("pyarrow", "Table", value)


def unless_parquet(value: Any) -> Any:
    """The table in a Parquet file, or else the value itself."""
    if not (is_path(value) and os.fsdecode(value).lower().endswith((".parquet", ".pq"))):
        return value
    for module, read in (("polars", "read_parquet"), ("pyarrow.parquet", "read_table")):
        if find_spec(module.partition(".")[0]):
            # Given a name, either would also take a pattern or a URL.
            with open(value, "rb") as file:
                try:
                    return getattr(import_module(module), read)(file)
                except Exception as error:
                    raise ValueError(f"{os.fsdecode(value)}: {error}") from error
    raise ValueError(f"{os.fsdecode(value)}: Parquet needs Polars or pyarrow; or save it as CSV")


def table(keyword: str, value: Any, labels: Labels, *, are_columns_moved: bool) -> Any:
    """A native table, or the path itself."""
    if is_path(value):
        return value
    found = columns(keyword, value, labels)
    return native(keyword, found, labels, are_columns_moved, is_parsed=is_frame(value))


def columns(keyword: str, value: Any, labels: Labels) -> Columns:
    if is_of("pandas", "Series", value) and keyword in KEYS:
        return _of_frame(keyword, value.to_frame())
    if is_frame(value):
        return _of_frame(keyword, value)
    if isinstance(value, Mapping):
        return _of_mapping(keyword, value, labels)
    if isinstance(value, np.ndarray) and value.dtype.names:
        return Columns(list(value.dtype.names), [value[name] for name in value.dtype.names])
    if isinstance(value, np.ndarray) and value.ndim == 2:
        return Columns([], list((value if np.ma.isMaskedArray(value) else np.asarray(value)).T))
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return _of_rows(keyword, list(value))
    kinds = "a DataFrame, a dict, a list of rows or a path"
    raise TypeError(f"{keyword} must be {kinds}, not {type(value).__name__}")


def native(
    keyword: str, table: Columns, labels: Labels, are_columns_moved: bool, *, is_parsed: bool
) -> _native.Source:
    """`are_columns_moved` if the keyword `column` is given, which can overrule the headings.

    `is_parsed` if the table is a DataFrame, whose types a reader of text may have chosen.
    """
    if not table.cells:
        raise ValueError(f"{keyword} holds no data")
    if len(set(map(len, table.cells))) > 1:
        raise ValueError(f"{keyword}: the columns of a table differ in length")
    cells = [_simplified(keyword, column) for column in table.cells]
    known_places = [] if are_columns_moved else _label_places(keyword, table)
    places = known_places or range(len(cells))
    coded = {}
    for at in (at for at, each in enumerate(cells) if isinstance(each, list)):
        try:
            coded[at] = _coded(cells[at])
        except TypeError as error:
            # A column of lists or dicts does no harm unless it is used.
            if at in known_places or not table.header:
                raise TypeError(f"{keyword}: a cell must be a node or a number ({error})") from None
            coded[at] = _coded(list(map(str, cells[at])))
    if is_parsed:
        for _, distinct in coded.values():
            distinct[:] = _trimmed(distinct)
    objects = [coded[at].distinct for at in places if at in coded]
    unparsed = set(chain.from_iterable(map(_unparsed_numbers, objects if is_parsed else [])))

    @cache
    def numbers() -> set[str]:
        arrays = [np.unique(cells[at]).tolist() for at in places if at not in coded]
        return {text(cell) for cell in chain(*arrays, *objects) if is_number(cell)}

    if known_places and labels.has_numerals:
        labels.refuse_numerals(keyword, numbers())
    labels.add_untyped(unparsed, lambda label: bool(known_places) and label in numbers())
    labels.add(
        (cell for cell in chain(*objects) if cell is not None), lambda label: label in numbers()
    )
    if keyword == "graph":
        labels.learn_network(lambda label: label in numbers())
    for at, (codes, distinct) in coded.items():
        label = labels.label if at in places else text
        cells[at] = codes, ["" if cell is None else label(cell) for cell in distinct]
    return _native.Source.table(list(zip_longest(table.header, cells, fillvalue="")))


def series(cells: list[Any]) -> Any:
    """A pandas column that changes no cell: it would turn integers among floats into floats."""
    import pandas

    return pandas.Series(cells, dtype=object if len(set(map(type, cells))) > 1 else None)


def packed(numbers: ArrayLike, dtype: type[N]) -> NDArray[N]:
    """The numbers side by side and aligned, which the field of a record array is not."""
    return np.require(numbers, dtype, ["C_CONTIGUOUS", "ALIGNED", "ENSUREARRAY"])


def interruptible(items: Iterable[T]) -> Iterator[T]:
    """The same items. A loop that runs in C hears Ctrl-C each time that it comes back for more."""

    def pieces(rest: Iterator[T]) -> Iterator[list[T]]:
        while piece := list(islice(rest, _PIECE)):
            yield piece

    return chain.from_iterable(pieces(iter(items)))


def _coded(column: list[Any]) -> _Coded:
    places: defaultdict[Hashable, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(places.__getitem__, interruptible(column)), dtype=np.uint32)
    return _Coded(codes, [None if _is_missing(cell) else cell for cell in places])


def _trimmed(distinct: list[Any]) -> list[Any]:
    """Makes blank text missing, and drops the space that `a, b` leaves before every cell."""
    cells = [None if isinstance(cell, str) and not cell.strip() else cell for cell in distinct]
    if all(cell is None or (isinstance(cell, str) and cell[0] == " ") for cell in cells):
        return [cell and cell.lstrip(" ") for cell in cells]
    return cells


def _unparsed_numbers(distinct: list[Any]) -> list[str]:
    """The numbers that pandas and Polars leave as text, since a cell such as "1,234" is none."""
    cells = [cell for cell in distinct if cell is not None]
    numerals = list(filter(NUMERAL.fullmatch, cells)) if set(map(type, cells)) == {str} else []
    return numerals if len(numerals) < len(cells) else []


def _label_places(keyword: str, table: Columns) -> Sequence[int]:
    """The columns that hold the nodes, if the headings or their absence leave no doubt."""
    names = [name.strip().lower() for name in table.header]
    for headings in _LABEL_HEADINGS.get(keyword, []):
        if headings <= set(names):
            return [names.index(heading) for heading in headings]
    return [0] if keyword in KEYS and not names else []


def _of_frame(keyword: str, frame: Any) -> Columns:
    if is_of("pyarrow", "Table", frame):
        return Columns(frame.column_names, [column.to_pylist() for column in frame.columns])
    names = list(frame.columns)
    header = [] if names == list(range(len(names))) else [str(name) for name in names]
    if not is_of("pandas", "DataFrame", frame):
        return Columns(header, [_cells(frame[name]) for name in names])
    cells = [_cells(column) for _, column in frame.items()]
    index, key = frame.index, KEYS.get(keyword)
    if key and len(cells) == 1 and (not header or keyword in _ONE_NUMBER):
        return Columns([], [_cells(index), *cells])
    if key and header and key not in header and (len(cells) == 1 or index.dtype.kind not in "iu"):
        return Columns([key, *header], [_cells(index), *cells])
    if not header or any(name is None or name in names for name in index.names):
        return Columns(header, cells)
    levels = Columns(
        list(map(str, index.names)), [_cells(index.get_level_values(name)) for name in index.names]
    )
    # Unknown headings go by their order, and a single index may well only number the rows.
    parts = [levels, Columns(header, cells)]
    first, last = parts if index.nlevels > 1 or len(cells) == 1 else reversed(parts)
    return Columns(first.header + last.header, first.cells + last.cells)


def _of_mapping(keyword: str, mapping: Mapping[Any, Any], labels: Labels) -> Columns:
    key = KEYS.get(keyword)
    are_columns = all(
        isinstance(name, str) and _is_column(value, tuples=not key)
        for name, value in mapping.items()
    )
    if are_columns and not (key and all(map(labels.has, mapping))):
        return Columns(list(mapping), [_cells(column) for column in mapping.values()])
    if key is None:
        raise TypeError(f"{keyword}: a dict must map the names of columns to their cells")
    if all(isinstance(value, Mapping) for value in mapping.values()):
        return _of_rows(keyword, [{key: node, **row} for node, row in mapping.items()])
    rows = [(node, *row) if _is_column(row) else (node, row) for node, row in mapping.items()]
    return _of_rows(keyword, rows)


def _of_rows(keyword: str, rows: list[Any]) -> Columns:
    kinds = set(map(type, rows))
    if all(issubclass(kind, Mapping) for kind in kinds):
        names = list(dict.fromkeys(chain.from_iterable(rows)))
        return Columns(list(map(str, names)), [[row.get(name) for row in rows] for name in names])
    if not all(issubclass(kind, (tuple, list, np.ndarray)) for kind in kinds):
        raise TypeError(f"{keyword}: the rows must all be tuples, or all be dicts")
    widths = set(map(len, rows))
    if len(widths) > 1:
        return Columns([], [list(column) for column in zip_longest(*rows)])
    cells = [[row[at] for row in rows] for at in range(widths.pop())]
    return Columns(list(getattr(rows[0], "_fields", [])), cells)


def _is_column(value: object, *, tuples: bool = True) -> bool:
    if isinstance(value, tuple):
        return tuples
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping))


def _cells(column: Any) -> Any:
    if np.ma.isMaskedArray(column):
        return column
    if isinstance(getattr(column, "dtype", None), np.dtype) and column.ndim == 1:
        return np.asarray(column)
    # An array would turn large integers into floats where some are missing.
    if not hasattr(column, "to_list"):
        return list(column)
    rows = getattr(column, "iloc", column)
    pieces = (rows[start : start + _PIECE].to_list() for start in range(0, len(column), _PIECE))
    return list(chain.from_iterable(pieces))


def _simplified(keyword: str, column: Any) -> Any:
    """An array of 64-bit numbers where that loses nothing, and otherwise a list."""
    if np.ma.isMaskedArray(column):
        gap = {"f": np.nan, "m": "NaT", "M": "NaT"}.get(column.dtype.kind)
        if gap is None:
            column = column.tolist()
        else:
            column = np.where(np.ma.getmaskarray(column), np.array(gap, column.dtype), column.data)
    if isinstance(column, list):
        kinds = set(map(type, column))
        if any(issubclass(kind, (datetime, timedelta)) for kind in kinds):
            return [_moment(keyword, cell) for cell in interruptible(column)]
        if float in kinds and all(kind is float or kind.__name__ in _GAPS for kind in kinds):
            # As an array, large floats show the reader that they are rounded.
            return np.array([cell if type(cell) is float else np.nan for cell in column])
        if kinds != {int}:
            return column
        array = np.array(column)
        # Integers beyond 64 bits stay as they are.
        return array if array.dtype == np.int64 else column
    kind = column.dtype.kind
    if kind == "c":
        raise TypeError(f"{keyword}: a complex number is no weight, amount or label")
    if kind == "f":
        return packed(column, np.float64)
    if kind == "m" and keyword in _TIMED:
        return _simplified(keyword, np.datetime64(_START) + column)
    if kind == "m":
        return column / np.timedelta64(1, "s")
    if kind == "M":
        return [None if date == "NaT" else date for date in np.datetime_as_string(column).tolist()]
    if kind == "O":
        return _simplified(keyword, column.tolist())
    return packed(column, np.int64) if np.can_cast(column.dtype, np.int64) else column.tolist()


def _moment(keyword: str, cell: Any) -> Any:
    if isinstance(cell, timedelta):
        return _START + cell if keyword in _TIMED else cell.total_seconds()
    # In its own zone, the two hours that share a name when the clocks go back are equal.
    is_aware = isinstance(cell, datetime) and cell.tzinfo is not None
    return cell.astimezone(timezone.utc) if is_aware else cell


def _is_missing(cell: Hashable) -> bool:
    if type(cell) is str:
        return False
    if isinstance(cell, (float, np.floating)):
        return bool(np.isnan(cell))
    return type(cell).__name__ in _GAPS


def is_of(module: str, kind: str, value: object) -> bool:
    """Whether `value` is a `module.kind`, without importing the module."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], kind))
