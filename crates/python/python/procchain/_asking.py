"""The keywords that stand for `--format` and `--output`."""

from __future__ import annotations

import codecs
import io
import os
from collections.abc import Callable
from pathlib import Path

from . import _engine
from ._calls import Output, warn
from .errors import InvalidError


def answers(
    ask: Callable[[list[str]], tuple[list[bytes], list[str]]],
    wanted: list[str],
    format: str | None,
    output: Output | None,
) -> list[str]:
    """What `ask` gives in each of the `wanted` formats. It is also written to `output`, if there is one."""
    if output is None and format not in (None, *wanted):
        raise InvalidError(f'`format="{format}"` needs an `output`: a path, or an open file such as `io.BytesIO()`')
    if format == "xlsx" and isinstance(output, io.TextIOBase):
        raise InvalidError('a workbook is not text: give `output` a path, or a file that was opened with "wb"')
    by_name = _engine.format_of(output) if isinstance(output, str | os.PathLike) else None
    default = "html" if wanted == ["html"] else "text"
    format = format or by_name or default
    written, remarks = ask(wanted if output is None else [*wanted, format])
    warn(remarks)
    if isinstance(output, str | os.PathLike):
        # Without the mark, Excel on Windows does not read a CSV file as UTF-8.
        Path(output).write_bytes((codecs.BOM_UTF8 if format == "csv" else b"") + written[-1])
    elif isinstance(output, io.TextIOBase):
        output.write(written[-1].decode())
    elif output is not None:
        output.write(written[-1])
    return [text.decode() for text in written[: len(wanted)]]
