"""A Spark session: that of the cluster if one is given, and else one on this machine."""

import os
import shutil
import sys
from collections.abc import Mapping

from pyspark import SparkConf, SparkContext
from pyspark.sql import SparkSession

LOOPBACK = "127.0.0.1"
# Rows and packets come by the megabyte, so system calls and page faults are much of the cost.
BULK = {
    "spark.buffer.size": str(1 << 20),
    "spark.shuffle.file.buffer": "128k",
    "spark.io.compression.lz4.blockSize": "128k",
    "spark.executorEnv.GLIBC_TUNABLES": "glibc.malloc.hugetlb=1",
}
# For a JVM with one core and minutes to live: it would never repay its optimizing compiler.
BRIEF_JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
if sys.platform == "linux":
    BRIEF_JVM += " -XX:+UseTransparentHugePages"


def check_java() -> None:
    home = os.environ.get("JAVA_HOME")
    if not shutil.which("java", path=os.path.join(home, "bin") if home else None):
        where = f"JAVA_HOME ({home})" if home else "the PATH"
        raise RuntimeError(
            f"Spark runs on Java, and there is none in {where}; install Java 17 or later, such as "
            "by `apt install default-jre-headless` or `brew install openjdk@17`"
        )


def session(master: str | None = None, config: Mapping[str, str] | None = None) -> SparkSession:
    """The running session, or a new one with the Spark properties of `config`.

    It runs on `master`, or on the master that `spark-submit` or Spark's own configuration names.
    With none, it uses all cores of this machine, listens only on 127.0.0.1 and has no web pages.
    """
    if active := SparkSession.getActiveSession():
        return active
    given = dict(config or {}) | ({"spark.master": master} if master else {})
    launch = SparkConf(loadDefaults=False).setAll(list(given.items()))
    if _is_test_cluster(given.get("spark.master", "")):
        launch.setIfMissing("spark.driver.defaultJavaOptions", BRIEF_JVM)
    if "PYSPARK_GATEWAY_PORT" not in os.environ:
        check_java()
        launch.setIfMissing("spark.driver.memory", f"{max(2, (os.cpu_count() or 1) // 2)}g")
    # Only the JVM knows what spark-submit and spark-defaults.conf say.
    SparkContext._ensure_initialized(conf=launch)
    conf = SparkConf().setAll(list(given.items())).setIfMissing("spark.master", "local[*]")
    for name, value in BULK.items():
        conf.setIfMissing(name, value)
    master = conf.get("spark.master", "")
    if _is_test_cluster(master):
        conf.setIfMissing("spark.executor.defaultJavaOptions", BRIEF_JVM)
    if master.startswith("local") or _is_test_cluster(master):
        os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
        conf.setIfMissing("spark.driver.host", LOOPBACK)
        conf.setIfMissing("spark.driver.bindAddress", LOOPBACK)
        conf.setIfMissing("spark.ui.enabled", "false")
    return SparkSession.builder.config(conf=conf).getOrCreate()


def _is_test_cluster(master: str) -> bool:
    return master.startswith(f"spark://{LOOPBACK}:")
