"""Spark beside one machine. All tests share one session, on a master with two workers."""

import json
import os
import random
import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pytest
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as sql

import sufflex
import sufflex.spark
from sufflex.spark.__main__ import parser, run
from sufflex.spark._rows import routes

COMMAND = [sys.executable, "-m", "sufflex.spark"]
# The work is tiny, so the time goes to starting JVMs and compiling their code.
QUICK_START = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
CONFIG = {
    "spark.driver.extraJavaOptions": QUICK_START,
    "spark.executor.extraJavaOptions": QUICK_START,
    "spark.sql.codegen.wholeStage": "false",
    "spark.sql.shuffle.partitions": "2",
    "spark.shuffle.io.maxRetries": "0",
    "spark.locality.wait": "0",
    "spark.ui.showConsoleProgress": "false",
}
WORDS = "tide fog Harbour gull rope cafe\u0301 café naïve 海 🌊 mast keel\r\n sail\n, oar.".split(
    " "
)


def corpus(count: int = 120, seed: int = 1) -> list[str]:
    """Texts that borrow from each other, with either kind of line end and of accent."""
    chance, texts = random.Random(seed), [""]
    while len(texts) < count:
        lender = chance.choice(texts)
        start = chance.randrange(len(lender) + 1)
        borrowed = lender[start : start + chance.randrange(200)]
        borrowed = chance.choice([borrowed, borrowed.replace("\r\n", "\n"), borrowed.upper()])
        own = [" ".join(chance.choices(WORDS, k=chance.randrange(30))) for _ in range(2)]
        footer = chance.choice(["", "\r\nAll our boats are sold as seen, and none comes back."])
        texts.append(own[0] + borrowed + own[1] + footer)
    return texts


TEXTS = corpus()


def processes(groups: list[int]) -> list[Path]:
    """The living members of some process groups."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            state, _, group = (process / "stat").read_text().rpartition(")")[2].split()[:3]
        except OSError:
            continue
        if int(group) in groups and state != "Z":
            found.append(process)
    return found


def wait_until(holds: Callable[[], object]) -> None:
    deadline = time.monotonic() + 300
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture(scope="module")
def cluster() -> Iterator[dict[str, Any]]:
    command = [*COMMAND, "cluster", "--minutes", "20"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        told = json.loads(process.stdout.readline())
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
        told["groups"] = told["workers"] + [
            int(child) for child in (children.read_text().split() if children.exists() else [])
        ]
        yield told
        # Even this leaves nothing running.
        process.kill()
    wait_until(lambda: not processes(told["groups"]))
    subprocess.run(["rm", "-r", told["logs"]], check=True)


@pytest.fixture(scope="module")
def spark(cluster: dict[str, Any]) -> Iterator[SparkSession]:
    with sufflex.spark.session(cluster["master"], CONFIG) as session:
        yield session


def shuffled(spark: SparkSession, columns: dict[str, Any], partitions: int) -> DataFrame:
    table = pa.table(columns)
    order = np.random.default_rng(partitions).permutation(len(table))
    return spark.createDataFrame(table.take(order)).repartition(partitions)


def test_rows_come_back_whole_and_in_order(spark: SparkSession) -> None:
    texts = [None, *TEXTS, None]
    numbers = range(len(texts))
    columns = {
        "id": [(number - 50) * 10**15 for number in numbers],
        "the.text": texts,
        "shard": [[number, None] if number % 2 else None for number in numbers],
        "text": [{"price": Decimal("1.25"), "day": date(2001, 2, 3)}] * len(texts),
    }
    frame = shuffled(spark, columns, 3)
    result = sufflex.spark.dedup(frame, "the.text", order_by="id", min_length=32, shard_size=16000)
    kept = sufflex.dedup(TEXTS, min_length=32)
    assert kept != TEXTS
    assert result.dtypes == frame.dtypes
    assert result.toArrow().to_pydict() == columns | {"the.text": [None, *kept, None]}

    plan = result._jdf.queryExecution().executedPlan().toString()
    final = plan.partition("== Initial Plan ==")[0]
    assert final.count("ReusedExchange [text") == 2, "the text is shuffled once for three steps"
    assert int(re.findall(r"hashpartitioning\(route#\d+, (\d+)", final)[0]) > 1


@pytest.mark.parametrize(
    ("partitions", "shard_size", "options"),
    [
        (1, 1 << 20, {"min_length": 40, "keep": "none", "snap": "word", "min_keep": 9}),
        (5, 12000, {"min_length": 6, "unit": "word", "ignore_case": True}),
    ],
)
def test_any_partitioning_and_order_gives_the_result_of_one_machine(
    spark: SparkSession, partitions: int, shard_size: int, options: dict[str, Any]
) -> None:
    sites = ["", "Z", "a,b", "é", "\uffee", "🌊"]
    keys = [(site, page / 3) for site in sites for page in range(-10, 10)]
    pages = [{"body": text, "page": page} for text, (_, page) in zip(TEXTS, keys, strict=True)]
    frame = shuffled(spark, {"site": [site for site, _ in keys], "meta": pages}, partitions)
    result = sufflex.spark.dedup(
        frame, "meta.body", order_by=["site", "meta.page"], shard_size=shard_size, **options
    )
    rows = [(row.site, row.meta.page, row.meta.body) for row in result.collect()]
    kept = sufflex.dedup(TEXTS, **options)
    assert rows == [(*key, text) for key, text in zip(keys, kept, strict=True)]


def test_routes_lead_to_their_partitions(spark: SparkSession) -> None:
    numbers = np.array([0, 1, 2, 77, 65536, 2**31 - 1])
    frame = spark.createDataFrame(pa.table({"route": routes(numbers)}))
    assert [row[0] for row in frame.select(sql.hash("route")).collect()] == list(numbers)


def test_bad_rows_and_options_are_refused_at_the_call(spark: SparkSession) -> None:
    frame = spark.range(6, numPartitions=2).selectExpr(
        "id",
        "id DIV 5 AS twice",
        "nullif(id, 3) AS gap",
        "'a' AS text",
        "IF(id = 4, string(X'FF'), 'a') AS damaged",
        "array(id) AS list",
    )
    cases: list[tuple[dict[str, Any], str]] = [
        ({"order_by": "twice"}, "must be unique, but 5 rows have twice = 0"),
        ({"order_by": "gap"}, "its 'gap' is null"),
        ({"column": "damaged"}, "not valid UTF-8 where id = 4"),
        ({"column": "body"}, "no column 'body'; the columns are: id, twice"),
        ({"column": "id"}, "holds bigint, not string"),
        ({"order_by": "list"}, "holds array<bigint>"),
        ({"order_by": []}, "names no column"),
        ({"min_length": 8}, "32.* or more works"),
        ({"keep": "last"}, "last"),
        ({"shard_size": 0}, "between 1 byte and 1 GiB"),
    ]
    for options, message in cases:
        with pytest.raises((TypeError, ValueError), match=message):
            sufflex.spark.dedup(frame, **{"order_by": "id", **options})
    with pytest.raises(ValueError, match="must be unique"):
        sufflex.spark.overlap(frame, frame, order_by="twice")
    with pytest.raises(ValueError, match="two columns named 'length'"):
        sufflex.spark.overlap(frame.withColumnRenamed("gap", "Length"), frame, order_by="id")


def test_no_rows_give_no_rows(spark: SparkSession) -> None:
    frame = spark.range(0).selectExpr("id", "'a' AS text")
    assert sufflex.spark.dedup(frame, order_by="id").collect() == []


def test_overlap_joins_what_the_partitions_found(spark: SparkSession) -> None:
    spliced = [TEXTS[n][:90] + " new " + TEXTS[n + 50][:120] for n in range(1, 20)]
    tests = [*spliced, *corpus(8, seed=2), spliced[0], "Harbour", "nothing of the kind"]
    test = spark.createDataFrame(pa.table({"n": range(len(tests) + 1), "text": [*tests, None]}))
    frame = shuffled(spark, {"id": range(len(TEXTS) + 1), "text": [*TEXTS, None]}, 4)
    result = sufflex.spark.overlap(test, frame, order_by="id", min_length=5)
    added = "length covered share longest other_id other_start other_end".split()
    assert result.columns == ["n", "text", *added]
    *rows, null = sorted(result.collect())
    expected = sufflex.overlap(tests, TEXTS, min_length=5)
    assert any(row.covered > row.longest for row in expected)
    assert [tuple(row[2:]) for row in rows] == [tuple(row[1:8]) for row in expected]
    assert set(null[1:]) == {None}


def write_rows(path: Path, rows: list[dict[str, Any]]) -> Path:
    path.parent.mkdir(exist_ok=True)
    path.write_text("".join(json.dumps(row) + "\n" for row in rows))
    return path


def read_rows(*paths: Path) -> list[dict[str, Any]]:
    return [json.loads(line) for path in sorted(paths) for line in path.read_bytes().splitlines()]


def test_an_index_answers_as_one_of_the_same_rows(
    spark: SparkSession, tmp_path: Path, command: Callable[..., str]
) -> None:
    rows = [{"id": number, "text": text} for number, text in enumerate([*TEXTS, None])]
    file, folder = write_rows(tmp_path / "rows.jsonl", rows), tmp_path / "index"
    backwards = write_rows(tmp_path / "backwards.jsonl", rows[::-1])
    flags = ["index", backwards, "-o", folder, "--order-by", "id", "--shard-size", "12K"]
    run(spark, parser().parse_args(map(str, flags)))
    assert len(list(folder.iterdir())) > 2
    for question in (["find", "gull rope"], ["repeats", "--min-length", "60"]):
        whole = command(*question, file, "--field", "text", "--id-field", "id")
        assert command(*question, folder) == whole
        assert len(whole.splitlines()) > 5


def test_a_damaged_row_stops_the_command(spark: SparkSession, tmp_path: Path) -> None:
    file = tmp_path / "damaged.jsonl"
    file.write_text('{"text": "whole"}\n{"text":\n')
    with pytest.raises(Exception, match=r"reading file \S*damaged.jsonl"):
        run(spark, parser().parse_args(["dedup", str(file), "-o", str(tmp_path / "clean")]))
    assert not (tmp_path / "clean").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_the_cluster_listens_only_on_loopback(spark: SparkSession, cluster: dict[str, Any]) -> None:
    own = set()
    driver = spark._jvm.java.lang.ProcessHandle.current().pid()  # type: ignore[union-attr]
    for process in [*processes(cluster["groups"]), Path(f"/proc/{driver}")]:
        own |= {os.path.basename(os.path.realpath(file)) for file in (process / "fd").iterdir()}
    tables = [table for table in map(Path, ["/proc/net/tcp", "/proc/net/tcp6"]) if table.exists()]
    sockets = [line.split() for table in tables for line in table.read_text().splitlines()]
    listening = [
        cells[1] for cells in sockets if cells[3] == "0A" and f"socket:[{cells[9]}]" in own
    ]
    assert len(listening) >= 6
    assert all(re.fullmatch("(0{16}FFFF0000)?0100007F:....", address) for address in listening)


def test_a_worker_may_be_killed_midway(spark: SparkSession, cluster: dict[str, Any]) -> None:
    """It is the last test of the session, which it leaves with one worker."""
    frame = shuffled(spark, {"id": range(len(TEXTS)), "text": TEXTS}, 4)
    result = sufflex.spark.dedup(frame, order_by="id", min_length=32, shard_size=9000)
    tracker = spark.sparkContext.statusTracker()

    def collect() -> list[str]:
        spark.sparkContext.setJobGroup("killed", "")
        return [row.text for row in result.collect()]

    with ThreadPoolExecutor() as pool:
        texts = pool.submit(collect)
        # Each shuffle is a job. By the fifth, both workers hold rows and packets.
        wait_until(lambda: len(tracker.getJobIdsForGroup("killed")) >= 5 or texts.done())
        os.killpg(cluster["workers"][0], signal.SIGKILL)
        assert not texts.done()
        assert texts.result() == sufflex.dedup(TEXTS, min_length=32)
    assert "Removing worker" in Path(cluster["logs"], "master.log").read_text()


def test_the_command_under_spark_submit(tmp_path: Path, command: Callable[..., str]) -> None:
    rows = [{"text": text, "note": None} for text in [*TEXTS, None]]
    # Spark reads the larger file first, and each in several blocks.
    write_rows(tmp_path / "rows/a.jsonl", rows[:30])
    write_rows(tmp_path / "rows/b.jsonl", rows[30:])
    config = CONFIG | {"spark.sql.files.maxPartitionBytes": "16000"}
    script = subprocess.check_output([*COMMAND, "path"], text=True).strip()
    submit = [str(Path(sys.executable).with_name("spark-submit"))]
    submit += [f"--conf={name}={value}" for name, value in config.items()]
    flags = ["dedup", str(tmp_path / "rows"), "--field", "text", "--min-length", "32", "-o"]
    environment = os.environ | {
        "PYSPARK_PYTHON": sys.executable,
        "PYSPARK_DRIVER_PYTHON": sys.executable,
    }
    words = [*submit, script, *flags, str(tmp_path / "many"), "--shard-size", "20K"]
    subprocess.run(words, env=environment, check=True)
    command(*flags, tmp_path / "one")
    expected = read_rows(*tmp_path.glob("one/**/*.jsonl"))
    assert read_rows(*tmp_path.glob("many/part-*")) == expected != rows


def test_what_is_missing_is_named(tmp_path: Path) -> None:
    environment = os.environ | {"JAVA_HOME": str(tmp_path)}
    words = [*COMMAND, "dedup", "rows.jsonl", "-o", "clean"]
    ended = subprocess.run(words, env=environment, capture_output=True, text=True)
    assert ended.returncode == 2 and "install Java 17" in ended.stderr
    words = [
        sys.executable,
        "-c",
        "import sys; sys.modules['pyspark'] = None; import sufflex.spark",
    ]
    assert "sufflex[spark]" in subprocess.run(words, capture_output=True, text=True).stderr
