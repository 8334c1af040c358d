"""Threads, signals and forks, each in an interpreter of its own."""

import os
import subprocess
import sys
import textwrap

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="it needs fork and SIGINT")


def run(script: str) -> None:
    program = "import os, signal, sufflex, threading\n" + textwrap.dedent(script)
    subprocess.run([sys.executable, "-c", program], check=True, timeout=300)


def test_ctrl_c_from_another_thread_stops_work_that_would_take_hours() -> None:
    # The timer runs only if the GIL is released.
    run("""
        signal.signal(signal.SIGINT, signal.default_int_handler)
        index = sufflex.Index.from_texts("a" * 3_000_000)
        threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
        try:
            index.count(".*x|a", regex=True)
        except KeyboardInterrupt:
            assert index.count("aa") == 2_999_999
        else:
            raise AssertionError("it ended by itself")
    """)


def test_a_forked_child_works_after_its_parent_has() -> None:
    run("""
        import pyarrow, random
        text = "".join(random.Random(1).choices("abcé \\n", k=100_000))
        index = sufflex.Index.from_texts(text)

        def answers():
            fresh = sufflex.Index.from_texts([text, text], unit="word", threads=2)
            return (
                sufflex.suffix_array(text).tolist(),
                [index.count(text[start : start + 5]) for start in range(3000)],
                index.count_each(["abc"] * 10_000).tolist(),
                pyarrow.table(index.repeats(limit=5)).to_pylist(),
                list(fresh.kmers(2, limit=5)),
                list(sufflex.overlap(text[:999], text)),
            )

        expected = answers()
        if os.fork() == 0:
            signal.alarm(200)
            os._exit(int(answers() != expected))
        assert os.wait()[1] == 0
    """)


def test_threads_share_an_index() -> None:
    run("""
        from concurrent.futures import ThreadPoolExecutor
        index = sufflex.Index.from_texts("banana" * 1000)
        with ThreadPoolExecutor(8) as pool:
            assert set(pool.map(lambda _: len(index.find("ana")), range(64))) == {2000}
    """)
