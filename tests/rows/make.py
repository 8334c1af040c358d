"""Writes the Parquet samples beside this script, with pyarrow as an independent writer."""

import datetime
import decimal
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

FOOTER = "Read more in our newsletter."


def turn(role: str, content: str | None) -> dict[str, str | None]:
    return {"role": role, "content": content}


TABLE = pa.table(
    {
        "id": pa.array([10, 20, 30, 40, 2**63 + 5], pa.uint64()),
        "text": [
            f"Tides turn\r\n{FOOTER}",
            None,
            FOOTER,
            f"Cafe\u0301s open;{FOOTER}",
            "Fog lifts",
        ],
        "meta": [
            {"body": "one", "score": 0.5},
            None,
            {"body": None, "score": None},
            {"body": "four", "score": 2.0},
            None,
        ],
        "messages": [
            [turn("user", "Hello"), turn("bot", f"Hi!{FOOTER}")],
            [],
            [turn("user", None), turn("bot", FOOTER)],
            None,
            [turn("user", f"Bye?{FOOTER}")],
        ],
        "grid": [[["a"], [], ["b", "c"]], None, [[None, "d"]], [], [["e"]]],
        "seen": [True, False, None, True, False],
        "day": [datetime.date(2020, 1, day) for day in range(1, 6)],
        "price": pa.array([decimal.Decimal(n) / 4 for n in range(5)], pa.decimal128(9, 2)),
        "weight": pa.array([1.5, None, 2.5, 3.5, 4.5], pa.float32()),
    }
)

for codec in ["snappy", "zstd", "gzip"]:
    path = Path(__file__).with_name(f"{codec}.parquet")
    pq.write_table(
        TABLE,
        path,
        compression=codec,
        row_group_size=3,
        write_statistics=False,
        store_schema=codec == "snappy",
    )
