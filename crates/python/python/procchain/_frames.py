"""Tables that come as pandas frames. The engine reads each as CSV, by the rules for any table."""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from .errors import InvalidError

if TYPE_CHECKING:
    import pandas

# A file, or a frame.
Table: TypeAlias = "str | PathLike[str] | pandas.DataFrame"


def is_frame(table: object) -> bool:
    """Whoever has a frame has imported pandas, so this need not."""
    return isinstance(table, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def to_csv(frame: Any, *, with_index: bool) -> bytes:
    """With every digit. A missing value is an empty cell."""
    if not is_frame(frame):
        raise InvalidError(
            f"expected the path of a table or a pandas frame, but this is of type {type(frame).__name__}"
        )
    if frame.columns.nlevels > 1:
        raise InvalidError("this frame has several rows of column names: keep one, as with `droplevel`")
    text: str = frame.to_csv(index=with_index)
    return text.encode()


@contextmanager
def path_of_rows(rows: Table | None) -> Iterator[str | PathLike[str] | None]:
    """A file that has `rows`, for as long as it is needed. An index that only counts is left out."""
    if rows is None or isinstance(rows, str | PathLike):
        yield rows
        return
    has_index = is_frame(rows) and (rows.index.names != [None] or rows.index.dtype.kind not in "iu")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rows.csv")
        path.write_bytes(to_csv(rows, with_index=has_index))
        yield path
