"""`dedup`, `overlap` and `index` on Apache Spark, with the answers of one machine.

    spark = sufflex.spark.session()
    frame = spark.read.parquet("corpus")
    sufflex.spark.dedup(frame, column="text", order_by="id").write.parquet("clean")

Every executor needs the package installed. `python -m sufflex.spark` is the command.
"""

from importlib.util import find_spec

for _needed in ("pyspark", "pyarrow"):
    if find_spec(_needed) is None:
        raise ModuleNotFoundError(
            f"sufflex.spark needs {_needed}: pip install 'sufflex[spark]', "
            "and install Java 17 or later",
            name=_needed,
        )

from ._dedup import dedup  # noqa: E402
from ._index import index  # noqa: E402
from ._overlap import overlap  # noqa: E402
from ._session import session  # noqa: E402

__all__ = ["dedup", "index", "overlap", "session"]
