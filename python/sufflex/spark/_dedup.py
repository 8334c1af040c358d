"""The five steps of `dedup`, with Spark's shuffle between them."""

import secrets
from collections.abc import Callable
from typing import Any, Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as compute
from numpy.typing import NDArray
from pyspark.sql import Column, DataFrame, types
from pyspark.sql import functions as sql

from .._options import Keep, Unit
from ._columns import Buffers, array, buffers, in_order, native
from ._rows import OrderBy, Rows, check_size, quoted, routed, routes, text_field

SHARD_SIZE = 32 << 20
PACKETS = "route int, packet binary"


def dedup(
    frame: DataFrame,
    column: str = "text",
    *,
    order_by: OrderBy,
    min_length: int | None = None,
    keep: Keep = "first",
    snap: Literal["word", "line"] | None = None,
    min_keep: int = 0,
    unit: Unit | None = None,
    ignore_case: bool = False,
    shard_size: int = SHARD_SIZE,
) -> DataFrame:
    """`frame` with the passages that repeat cut from `column`, as `sufflex.dedup` cuts them.

    `order_by` names one or more columns that are unique together, and says which copy is the
    first. Every row comes back, in that order, with its other columns; a null stays null. A task
    takes about `shard_size` bytes of text.

    The call reads the frame once, to check it. The cutting runs with each action on the result.
    """
    check_size(shard_size)
    if min_length is not None and min_length < 1:
        raise ValueError(f"min_length must be at least 1, not {min_length}")
    key = secrets.randbits(128)
    settings = (unit or "char", ignore_case, min_length, keep, {"snap": snap, "min_keep": min_keep})
    # Bad options fail here, and not in a task.
    native().Job(key, 1, *settings)

    text_field(frame, column)
    others = _Others(frame, column)
    rows = Rows(frame, column, order_by, *others.carried)
    shards, keys, kept = rows.sharded(shard_size), rows.keys, others.names
    count = shards.count

    def job() -> Any:
        return native().Job(key, count, *settings)

    def shard(table: pa.Table) -> tuple[int, Buffers]:
        return table["shard"][0].as_py(), buffers(table["text"])

    def scan(table: pa.Table) -> pa.Table:
        return _packets(*job().scan(*shard(in_order(table, keys))))

    def group(packets: pa.Table) -> pa.Table:
        return _packets(*job().group(buffers(packets["packet"])))

    def send(table: pa.Table, packets: pa.Table) -> pa.Table:
        return _packets(*job().send(*shard(in_order(table, keys)), buffers(packets["packet"])))

    def resolve(packets: pa.Table) -> pa.Table:
        return _packets(*job().resolve(buffers(packets["packet"])))

    def cut(table: pa.Table, packets: pa.Table) -> pa.Table:
        table = in_order(table, keys)
        texts = array(job().cut(*shard(table), buffers(packets["packet"])), table["text"].type)
        if table["text"].null_count:
            texts = compute.if_else(table["text"].is_valid(), texts, None)
        return table.select(kept).append_column("text", texts)

    def with_rows(step: Callable[..., pa.Table], packets: DataFrame, schema: Any) -> DataFrame:
        theirs = routed(packets, count).groupBy("route")
        return shards.rows.groupBy("route").cogroup(theirs).applyInArrow(step, schema)

    def alone(step: Callable[..., pa.Table], packets: DataFrame) -> DataFrame:
        return routed(packets, count).groupBy("route").applyInArrow(step, PACKETS)

    # The steps read the same columns of the same shuffle, so Spark makes that only once.
    packets = alone(group, shards.rows.groupBy("route").applyInArrow(scan, PACKETS))
    packets = alone(resolve, with_rows(send, packets, PACKETS))
    return others.restored(with_rows(cut, packets, rows.frame.select(*kept, "text").schema))


def _packets(receivers: NDArray[np.uint32], packets: Buffers) -> pa.Table:
    return pa.table({"route": routes(receivers), "packet": array(packets, pa.binary())})


class _Others:
    """Carries all of a frame but its text through the steps, under names that cannot clash."""

    def __init__(self, frame: DataFrame, column: str) -> None:
        self.schema = frame.schema
        self.path = [column] if column in frame.columns else column.split(".")
        if len(set(frame.columns)) < len(frame.columns):
            raise ValueError(f"two columns have one name: {', '.join(frame.columns)}")
        self.own = {
            name: f"other{number}"
            for number, name in enumerate(frame.columns)
            if [name] != self.path
        }
        self.names = list(self.own.values())
        self.carried = [self._without_text(name).alias(own) for name, own in self.own.items()]

    def _without_text(self, name: str) -> Column:
        return self._with_text(name, sql.col(quoted([name])), sql.lit(None).cast("string"))

    def _with_text(self, name: str, column: Column, text: Column) -> Column:
        return column.withField(quoted(self.path[1:]), text) if name == self.path[0] else column

    def restored(self, frame: DataFrame) -> DataFrame:
        def column(field: types.StructField) -> Column:
            value = text = sql.col("text")
            if field.name in self.own:
                value = self._with_text(field.name, sql.col(self.own[field.name]), text)
            elif field.dataType != types.StringType():
                value = text.cast(field.dataType)
            return value.alias(field.name, metadata=field.metadata)

        return frame.select(*map(column, self.schema))
