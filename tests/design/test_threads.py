import subprocess
import sys
import threading

import pytest

from lsiir_core.design import threads

threadpoolctl = pytest.importorskip("threadpoolctl")


def counts():
    pools = threadpoolctl.threadpool_info()
    return {pool["num_threads"] for pool in pools if pool["user_api"] == "blas"}


@pytest.fixture(autouse=True)
def two_threads():
    threads.controller.cache_clear()
    with threadpoolctl.threadpool_limits(2, user_api="blas"):
        if counts() != {2}:
            pytest.skip("this BLAS has no threads to control")
        yield
    threads.controller.cache_clear()


def test_every_blas_is_held_and_comes_back_even_after_an_error():
    with pytest.raises(KeyError), threads.one_thread():
        assert counts() == {1}
        raise KeyError
    assert counts() == {2}


def test_the_counts_come_back_when_runs_in_two_threads_overlap():
    begun, may_end = threading.Event(), threading.Event()

    @threads.one_thread()
    def run():
        begun.set()
        may_end.wait(10)

    other = threading.Thread(target=run)
    with threads.one_thread():
        other.start()
        begun.wait(10)
        during = counts()
    may_end.set()
    other.join()
    assert (during, counts()) == ({1}, {2})


def test_without_threadpoolctl_nothing_changes(monkeypatch):
    monkeypatch.setitem(sys.modules, "threadpoolctl", None)
    with threads.one_thread():
        assert counts() == {2}


def test_scipys_blas_is_found_before_anything_has_used_it():
    code = (
        "from lsiir_core.design.threads import controller; found = len(controller().info())\n"
        "import scipy.linalg, threadpoolctl\n"
        "assert found == sum(p['user_api'] == 'blas' for p in threadpoolctl.threadpool_info())"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
