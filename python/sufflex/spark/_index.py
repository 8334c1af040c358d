"""`index`: each task writes one shard, and the driver the manifest."""

import os
from typing import Literal

import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql import functions as sql

from .._options import Unit
from ._columns import buffers, in_order, native
from ._rows import OrderBy, Rows, check_size, field

SHARD_SIZE = 256 << 20
ENTRY = "shard int, file string, size long, checksum long"


def index(
    frame: DataFrame,
    folder: str | os.PathLike[str],
    column: str = "text",
    *,
    order_by: OrderBy,
    name_column: str | None = None,
    unit: Unit | None = None,
    ignore_case: bool = False,
    within: Literal["line", "sentence", "paragraph"] | None = None,
    shard_size: int = SHARD_SIZE,
) -> None:
    """Saves an index in shards of about `shard_size` bytes of text, for the `sufflex` command.

    `folder` is a path that the driver and all executors share. The documents come in the order of
    `order_by`, which is unique, and are named by it unless they have a value in `name_column`. A
    row whose text is null is no document. An index that is there stays whole until this one is.
    """
    check_size(shard_size)
    if "://" in os.fspath(folder):
        raise ValueError(f"{folder}: an index needs a folder that every machine has mounted")
    if unit == "template":
        raise ValueError("templates are learnt from a whole log, which no shard sees; use lines")
    path = os.path.abspath(folder)
    options = {"unit": unit, "ignore_case": ignore_case, "within": within}
    given = field(frame, name_column) if name_column else sql.lit(None)
    rows = Rows(frame, column, order_by, given.cast("string").alias("name"))
    keys = rows.keys
    name = sql.coalesce("name", sql.concat_ws(":", *(sql.col(key).cast("string") for key in keys)))
    rows.frame = rows.frame.withColumn("name", name)
    shards = rows.sharded(shard_size)
    native().prepare(path, options)

    def write(table: pa.Table) -> pa.Table:
        if not os.path.isdir(path):
            raise FileNotFoundError(f"{path}: an executor does not see the driver's folder")
        number, table = table["shard"][0].as_py(), in_order(table, keys)
        documents = buffers(table["name"]), buffers(table["text"])
        file, size, checksum = native().write_shard(path, number, *documents, options)
        shard = pa.array([number], pa.int32())
        return pa.table({"shard": shard, "file": [file], "size": [size], "checksum": [checksum]})

    documents = shards.rows.where(sql.isnotnull("text"))
    entries = sorted(documents.groupBy("route").applyInArrow(write, ENTRY).collect())
    native().write_manifest(path, [tuple(entry[1:]) for entry in entries], shard_size)
