"""Arrow columns as the native steps take and give them, with no Python object for a row."""

import os
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyspark import TaskContext

from .. import _native

Buffers: TypeAlias = tuple[NDArray[np.int64], NDArray[np.uint8]]


def native() -> Any:
    """The steps in Rust. In a task, they use only the cores that Spark gave it."""
    if task := TaskContext.get():
        os.environ.setdefault("RAYON_NUM_THREADS", str(max(1, int(task.cpus()))))
    return _native.spark


def buffers(column: pa.ChunkedArray) -> Buffers:
    """A null becomes an empty value."""
    column = column.cast(pa.large_binary())
    # Either call copies the bytes, even when it has nothing to do.
    column = column.fill_null(b"") if column.null_count else column
    values = column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
    if len(values) == 0:
        return np.zeros(1, np.int64), np.zeros(0, np.uint8)
    _, offsets, data = values.buffers()
    own = np.frombuffer(offsets, np.int64, len(values) + 1, 8 * values.offset)
    return own, np.frombuffer(data or b"", np.uint8)


def array(values: Buffers, kind: pa.DataType) -> pa.Array:
    offsets, data = values
    parts = [None, pa.py_buffer(offsets), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.large_binary(), len(offsets) - 1, parts).cast(kind)


def in_order(rows: pa.Table, keys: list[str]) -> pa.Table:
    return rows.sort_by([(key, "ascending") for key in keys])
