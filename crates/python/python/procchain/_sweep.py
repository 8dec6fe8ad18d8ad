"""The answer of a sweep, which can become a table."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas


class Sweep(dict[str, Any]):
    """The JSON of `procchain sweep`."""

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each point, and a column for each param and metric, as in the command's CSV.

        If some point is an estimate, each metric also has a `standard_errors.` column. A figure that is missing is NaN.
        """
        import pandas

        rows = [{**row["params"], **row["metrics"]} for row in self["rows"]]
        for row, errors in zip(rows, self.get("standard_errors", {}).get("rows", []), strict=False):
            row.update({f"standard_errors.{metric}": error for metric, error in errors["metrics"].items()})
        return pandas.DataFrame(rows, dtype=float)
