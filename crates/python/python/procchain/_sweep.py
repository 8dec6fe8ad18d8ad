"""The answer of a sweep, which can become a table."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas


class Sweep(dict[str, Any]):
    """The JSON of `procchain sweep`, or of `fit --rows`."""

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each point, and a column for each param and metric, after any of a sheet's own.

        If some point is an estimate, each metric also has a `standard_errors.` column. A figure that is missing is NaN.
        """
        import pandas

        rows = [{**row["params"], **row.get("metrics", {})} for row in self["rows"]]
        for row, errors in zip(rows, self.get("standard_errors", {}).get("rows", []), strict=False):
            row.update({f"standard_errors.{name}": error for part in errors.values() for name, error in part.items()})
        figures = pandas.DataFrame(rows, dtype=float)
        own = pandas.DataFrame([row.get("columns", {}) for row in self["rows"]])
        return figures if own.columns.empty else own.drop(columns=figures.columns, errors="ignore").join(figures)
