"""Threads, the GIL and forks."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import assert_same_bits, footage, python, zip_equal

import opencv_bioflow as ob

PRELUDE = """
        import multiprocessing, os, sys, threading, time
        import numpy as np, opencv_bioflow as ob
        frames = np.random.default_rng(1).random((2, 200, 300))
        def threads(): return len(os.listdir("/proc/self/task"))
"""


@pytest.fixture(autouse=True)
def all_threads_afterwards():
    yield
    ob.set_num_threads(None)


def test_other_threads_run_while_one_computes():
    frames, model = footage(2, 600, 800), ob.createOptFlow_BioInspired("accurate")
    started, events = threading.Event(), []

    def compute():
        started.set()
        model.calc(*frames)
        events.append("computed")

    interval = sys.getswitchinterval()
    # Now a thread loses the GIL only by giving it up.
    sys.setswitchinterval(1000)
    try:
        thread = threading.Thread(target=compute)
        thread.start()
        started.wait()
        events.append("ran")
        thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert events == ["ran", "computed"]


def test_threads_may_share_an_object_or_the_function():
    pairs = [footage(2, 60 + seed, 90, seed=seed) for seed in range(8)]
    model = ob.createOptFlow_BioInspired()
    expected = [model.calc(*pair) for pair in pairs]
    with ThreadPoolExecutor(4) as pool:
        for compute in model.calc, ob.flow:
            futures = [pool.submit(compute, *pair) for pair in pairs * 4]
            for wanted, future in zip_equal(expected * 4, futures):
                assert_same_bits(wanted, future.result())


@pytest.mark.parametrize("preset", ["medium", "ampd", "multigrid"])
def test_any_number_of_threads_gives_the_same_bits(preset):
    frames, fields = footage(2, 200, 300), []
    for threads in 1, 5, 2:
        ob.set_num_threads(threads)
        assert ob.get_num_threads() == threads
        fields.append(ob.flow(*frames, preset))
    assert_same_bits([fields[0]] * 3, fields)
    with pytest.raises(ValueError, match="threads is 0"):
        ob.set_num_threads(0)


def test_the_limit_is_kept():
    program = """
        before = threads()
        for limit in 1, 3:
            ob.set_num_threads(limit)
            ob.to_color(ob.flow(*frames))
            print(threads() - before, end="")
    """
    assert python(PRELUDE + program) == "02"
    for variable in "OPENCV_FOR_THREADS_NUM", "OMP_NUM_THREADS":
        assert python(PRELUDE + "        print(ob.get_num_threads())", **{variable: "1"}) == "1"


def test_a_forked_worker_computes_on_threads_of_its_own():
    program = """
        ob.set_num_threads(3)
        model = ob.createOptFlow_BioInspired()
        expected = [ob.flow(*frames, preset) for preset in ("medium", "ampd", "multigrid")]
        model.calc(*frames)

        def work(limit):
            ob.set_num_threads(limit)
            fields = [model.calc(*frames), ob.flow(*frames, "ampd"), ob.flow(*frames, "multigrid")]
            # OpenCV 4.5.1 cannot be given new threads.
            wanted = limit if ob._core.opencvVersion > (4, 5, 1) else 1
            sys.exit(0 if np.array_equal(expected, fields) and threads() == wanted else 1)

        for limit in 3, 1, 2, 4:
            worker = multiprocessing.get_context("fork").Process(target=work, args=[limit])
            worker.start()
            worker.join()
            print(worker.exitcode, end="")
        print(np.array_equal(expected[0], model.calc(*frames)))
    """
    assert python(PRELUDE + program) == "0000True"


def test_a_fork_and_the_exit_while_another_thread_computes():
    program = """
        expected = ob.flow(*frames, "fast")
        def for_ever():
            while True:
                ob.flow(*frames, "fast")
        threading.Thread(target=for_ever, daemon=True).start()
        for _ in range(20):
            time.sleep(0.003)
            if (child := os.fork()) == 0:
                sys.exit(0 if np.array_equal(expected, ob.flow(*frames, "fast")) else 1)
            print(os.waitpid(child, 0)[1], end="", flush=True)
    """
    assert python(PRELUDE + program) == "0" * 20


def test_a_child_can_use_the_object_that_another_thread_was_using_at_the_fork():
    program = """
        import signal
        model = ob.createOptFlow_BioInspired("fast")
        expected = model.calc(*frames)
        def for_ever():
            while True:
                model.calc(*frames)
        threading.Thread(target=for_ever, daemon=True).start()
        for _ in range(10):
            time.sleep(0.003)
            if (child := os.fork()) == 0:
                signal.alarm(10)
                os._exit(0 if np.array_equal(expected, model.calc(*frames)) else 1)
            print(os.waitpid(child, 0)[1], end="", flush=True)
    """
    assert python(PRELUDE + program) == "0" * 10
