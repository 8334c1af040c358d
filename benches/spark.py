"""`dedup` on Spark beside one machine: CPU seconds, bytes shuffled, and whether the rows are equal.

    pip install '.[spark]'
    python benches/spark.py ROWS.jsonl [--field text] [--min-length 200] [--local | --kill]

It runs the installed package and command on a file of JSON Lines or Parquet, on a standalone master
with two workers. It needs Linux, and room under $TMPDIR for about four times the file.
"""

import argparse
import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import zip_longest
from pathlib import Path
from typing import Any

import pyarrow.parquet as parquet

SPARK = [sys.executable, "-m", "sufflex.spark"]
PROGRAMS = Path(sys.executable).parent


class Meter(threading.Thread):
    """Samples the CPU time of all descendants. Spark waits for few of its own, so rusage cannot."""

    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.seconds: dict[tuple[str, str], float] = {}
        self.own = {str(os.getpid())}

    def run(self) -> None:
        while True:
            living = sorted(filter(str.isdigit, os.listdir("/proc")), key=int)
            self.own &= set(living)
            for process in living:
                try:
                    name, _, rest = Path("/proc", process, "stat").read_text().rpartition(")")
                except OSError:
                    continue
                cells = rest.split()
                if cells[1] in self.own or process in self.own and process != str(os.getpid()):
                    self.own.add(process)
                    kind = "JVMs" if name.endswith("java") else "Python and Rust"
                    # A process may become another program.
                    self.seconds[process, "JVMs"] = self.seconds[process, "Python and Rust"] = 0
                    ticks = int(cells[11]) + int(cells[12])
                    self.seconds[process, kind] = ticks / os.sysconf("SC_CLK_TCK")
            time.sleep(0.1)

    def total(self, kind: str | None = None) -> float:
        return sum(value for (_, own), value in list(self.seconds.items()) if kind in (None, own))


def rows_of(files: list[Path]) -> Iterator[dict[str, Any]]:
    """Without their nulls, since Spark cannot tell one from a missing field."""
    for file in files:
        with open(file, "rb") as stream:
            if file.suffix == ".parquet":
                batches = parquet.ParquetFile(stream).iter_batches(1024)
                rows: Iterator[Any] = (row for batch in batches for row in batch.to_pylist())
            else:
                rows = map(json.loads, stream)
            for row in rows:
                yield {name: value for name, value in row.items() if value is not None}


def events_in(folder: Path) -> Iterator[dict[str, Any]]:
    for file in folder.glob("[!.]*"):
        yield from (json.loads(line) for line in file.read_bytes().split(b"\n")[:-1])


def bytes_shuffled(events: Path) -> int:
    tasks = (event.get("Task Metrics") for event in events_in(events))
    return sum(task["Shuffle Write Metrics"]["Shuffle Bytes Written"] for task in tasks if task)


def kill_midway(worker: int, events: Path, job: "subprocess.Popen[bytes]") -> None:
    """Waits until the scan has ended, so that the worker holds both rows and packets."""
    while job.poll() is None:
        ended = (event for event in events_in(events) if event["Event"].endswith("StageCompleted"))
        if any("FlatMapGroupsInArrow" in json.dumps(event) for event in ended):
            return os.killpg(worker, signal.SIGKILL)
        time.sleep(1)
    sys.exit("the job ended before a worker could be killed")


def on_spark(flags: argparse.Namespace, job: list[str], events: Path, meter: Meter) -> float:
    """Returns the CPU seconds that starting the cluster took."""
    events.mkdir()
    config = ["enabled=true", f"dir={events}", "compress=false", "rolling.enabled=false"]
    config = [f"spark.eventLog.{setting}" for setting in config] + flags.conf
    submit = shlex.join([*(f"--conf={setting}" for setting in config), "pyspark-shell"])
    with ExitStack() as stack:
        if not flags.local:
            words = [*SPARK, "cluster", "--minutes", "120"]
            cluster = stack.enter_context(subprocess.Popen(words, stdout=subprocess.PIPE))
            stack.callback(cluster.terminate)
            assert cluster.stdout
            told = json.loads(cluster.stdout.readline())
            job = [*job, "--master", told["master"]]
            submit = f"--executor-memory 2g {submit}"
        starting = meter.total()
        log = stack.enter_context(open(events.with_name("driver.log"), "w+"))
        environment = os.environ | {"PYSPARK_SUBMIT_ARGS": submit}
        driver = subprocess.Popen([*SPARK, *job], env=environment, stdout=log, stderr=log)
        stack.callback(driver.terminate)
        if flags.kill:
            kill_midway(told["workers"][0], events, driver)
        if driver.wait() != 0:
            sys.exit(Path(log.name).read_text()[-5000:])
        time.sleep(0.3)
    return starting


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", type=Path)
    parser.add_argument("--field", default="text")
    parser.add_argument("--min-length", default="200")
    parser.add_argument("--schema", help="spares Spark a pass over JSON, as 'id long, text string'")
    parser.add_argument("--conf", action="append", default=[], help="a Spark property, as a=b")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--local", action="store_true", help="run Spark with no cluster")
    where.add_argument("--kill", action="store_true", help="kill a worker midway")
    flags = parser.parse_args()
    job = ["dedup", str(flags.rows), "--field", flags.field, "--min-length", flags.min_length]
    program = shutil.which("sufflex", path=f"{PROGRAMS}{os.pathsep}{os.environ['PATH']}")
    assert program, "install the package first"

    with tempfile.TemporaryDirectory() as folder:
        one, many, events = (Path(folder, name) for name in (flags.rows.name, "many", "events"))
        before, start = os.times(), time.monotonic()
        figures = subprocess.check_output([program, *job, "-o", one, "--format", "jsonl"])
        alone, alone_wall = sum(os.times()[2:4]) - sum(before[2:4]), time.monotonic() - start

        meter, start = Meter(), time.monotonic()
        meter.start()
        job += ["-o", str(many), *(["--schema", flags.schema] if flags.schema else [])]
        starting = on_spark(flags, job, events, meter)
        wall, shuffled = time.monotonic() - start, bytes_shuffled(events)

        pairs = zip_longest(rows_of([one]), rows_of(sorted(many.glob("part-*"))))
        for number, (expected, found) in enumerate(pairs):
            if expected != found:
                sys.exit(f"row {number + 1} differs")

    summary, total = json.loads(figures), meter.total()
    size = summary["bytes"] / 1e9
    print(f"{size:.3f} GB of text, {summary['removed_bytes'] / 1e9:.3f} GB cut; the rows are equal")
    print(f"one machine: {alone:.1f} CPU s ({alone / size:.1f} a GB), {alone_wall:.0f} s")
    print(f"Spark: {total:.1f} CPU s ({total / size:.1f} a GB), {wall:.0f} s")
    for kind in ("JVMs", "Python and Rust"):
        print(f"  {kind}: {meter.total(kind):.1f} CPU s")
    print(f"  of it all, before the job was submitted: {starting:.1f} CPU s")
    print(f"ratio: {total / alone:.2f}, and {(total - starting) / alone:.2f} on a running cluster")
    print(f"shuffled: {shuffled / 1e9:.3f} GB after compression ({shuffled / 1e9 / size:.2f} a GB)")


if __name__ == "__main__":
    main()
