"""Keep the tables on disk between the stages, as Parquet files in a temporary folder."""

import io
from pathlib import Path

import polars as pl

from unimarc2rdf._convert.tables.columns import DESCRIBED, KEYS_A_BATCH, Table
from unimarc2rdf._system.files import temporary_space


class TableFolder:
    """The Parquet files: one for each batch of a described table, one for each linked table."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def save(self, batch: int, tables: dict[str, Table]) -> int:
        """Write a batch's tables. Return the memory size of its records, lookups and links."""
        for name, table in tables.items():
            # Write the file ourselves, so that a full disk gives our message and not Polars'.
            data = io.BytesIO()
            table.write_parquet(data, compression="lz4", statistics=False)
            with temporary_space():
                (self.path / f"{batch}.{name}").write_bytes(data.getbuffer())
        return sum(int(tables[name].estimated_size()) for name in ("records", "lookups", "links"))

    def described(self, name: str, batch: int) -> Table:
        """Read one batch of a described table. It is empty for a batch of outside nodes."""
        path = self.path / f"{batch}.{name}"
        return pl.read_parquet(path, glob=False) if path.exists() else DESCRIBED[name].to_frame()

    def described_files(self, name: str) -> list[Path]:
        return sorted(self.path.glob(f"*.{name}"))

    def discard(self, batch: int) -> None:
        for name in DESCRIBED:
            (self.path / f"{batch}.{name}").unlink(missing_ok=True)

    def linked_file(self, name: str) -> Path:
        return self.path / f"{name}.parquet"

    def linked(self, name: str, batch: int | None = None) -> Table:
        batches = None if batch is None else range(batch, batch + 1)
        return self.scan(name, batches).collect(engine="in-memory")

    def scan(self, name: str, batches: range | None = None) -> pl.LazyFrame:
        table = pl.scan_parquet(self.linked_file(name), glob=False)
        if batches is None:
            return table
        first, end = batches.start * KEYS_A_BATCH, batches.stop * KEYS_A_BATCH
        return table.filter(pl.col("node") >= first, pl.col("node") < end)
