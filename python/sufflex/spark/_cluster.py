"""A standalone master and its workers on 127.0.0.1, for tests and benchmarks."""

import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from pyspark.find_spark_home import _find_spark_home

from ._session import BRIEF_JVM, LOOPBACK, check_java

# Runs its arguments until its standard input closes, as it does when this process dies in any way.
# Then it kills its own process group, which holds a worker's executors too.
GUARD = '("$@"; kill -KILL 0) & read -r _; kill -KILL 0'


class Cluster:
    """Ends with `stack`. Each of `workers` is the number of a process group."""

    def __init__(self, stack: ExitStack, deadline: float) -> None:
        self.stack, self.deadline, self.parent = stack, deadline, os.getppid()
        temporary = tempfile.TemporaryDirectory(prefix="sufflex-spark-", ignore_cleanup_errors=True)
        self.folder = Path(stack.enter_context(temporary))
        self.daemons: dict[str, subprocess.Popen[bytes]] = {}
        self.url = ""
        self.workers: list[int] = []

    def start(self, workers: int, cores: int, memory: str) -> None:
        self._launch("master", "master.Master")
        self.url = self._await("master", r"Starting Spark master at (spark://[\d.:]+)")
        names = [f"worker-{number + 1}" for number in range(workers)]
        for name in names:
            share = ["--cores", str(cores), "--memory", memory]
            work = ["--work-dir", str(self.folder / name)]
            self.workers.append(self._launch(name, "worker.Worker", *share, *work, self.url))
        for name in names:
            self._await(name, "(Successfully registered) with master")

    def is_wanted(self) -> bool:
        has_master = self.daemons["master"].poll() is None
        return has_master and os.getppid() == self.parent and time.monotonic() < self.deadline

    def _launch(self, name: str, program: str, *arguments: str) -> int:
        home = _find_spark_home()
        environment = os.environ | {
            "SPARK_HOME": home,
            # The user's own configuration could name another address.
            "SPARK_CONF_DIR": str(self.folder),
            "SPARK_LOCAL_DIRS": str(self.folder),
            "SPARK_LOCAL_IP": LOOPBACK,
            "SPARK_LOCAL_HOSTNAME": LOOPBACK,
            "SPARK_DAEMON_JAVA_OPTS": "-Dspark.master.rest.enabled=false "
            f"-Dspark.ui.killEnabled=false {BRIEF_JVM}",
            "PYSPARK_PYTHON": sys.executable,
        }
        command = [f"{home}/bin/spark-class", f"org.apache.spark.deploy.{program}"]
        command += ["--host", LOOPBACK, "--port", "0", "--webui-port", "0", *arguments]
        with open(self.folder / f"{name}.log", "wb") as log:
            daemon = subprocess.Popen(
                ["sh", "-c", GUARD, "sh", *command],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                env=environment,
                start_new_session=True,
            )
        self.daemons[name] = self.stack.enter_context(daemon)
        return daemon.pid

    def _await(self, name: str, pattern: str) -> str:
        while True:
            log = (self.folder / f"{name}.log").read_text(errors="replace")
            if found := re.search(pattern, log):
                return found[1]
            if self.daemons[name].poll() is not None or not self.is_wanted():
                raise RuntimeError(f"Spark's {name} did not start. Its log ends:\n{log[-2000:]}")
            time.sleep(0.2)


@contextmanager
def cluster(workers: int, cores: int, memory: str, minutes: float) -> Iterator[Cluster]:
    check_java()
    with ExitStack() as stack:
        started = Cluster(stack, time.monotonic() + 60 * minutes)
        started.start(workers, cores, memory)
        yield started
