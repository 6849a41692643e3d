"""What only a process of its own can show: its exit, its threads, its memory and its signals."""

import subprocess
import sys

import pytest


def run(program: str) -> str:
    result = subprocess.run(
        [sys.executable, "-c", f"import kg3, numpy as np, os, threading, time\n{program}"],
        capture_output=True,
        check=False,
        text=True,
        timeout=120,
    )
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout.strip()


@pytest.mark.parametrize(
    "options",
    ["t_eval=[1e6]", "keep=lambda *_: sum(range(999))", "keep=lambda *_: time.sleep(0.01)"],
)
def test_a_run_on_a_daemon_thread_ends_in_silence(options: str) -> None:
    program = f"""
class Lingers:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)

def work():
    kg3.solve(kg3.Term(-1), (0, 1e6), np.ones(8), length=1, steps=10**10, {options})

os.lingers = Lingers()
threading.Thread(target=work, daemon=True).start()
time.sleep(0.2)
"""
    assert run(program) == ""


def test_no_more_threads_start_than_there_are_tasks() -> None:
    program = """
import time
before = len(os.listdir("/proc/self/task"))
solver = kg3.Solver((256, 256), 1, threads=1024)
solver.step(0.1)
# The workers of a pool that was outgrown take a moment to end.
for _ in range(1000):
    time.sleep(0.01 * (len(os.listdir("/proc/self/task")) - before >= 16))
print(len(os.listdir("/proc/self/task")) - before)
"""
    assert 0 < int(run(program)) < 16


@pytest.mark.parametrize("bins", [15_000_000, 40_000_000, 4_000_000_000])
def test_a_spectrum_that_does_not_fit_raises(bins: int) -> None:
    program = f"""
import resource
solver = kg3.Solver(8, 1)
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 10**9, -1))
try:
    solver.spectrum(1.0, {bins})
except MemoryError:
    print(solver.spectrum(1.0, 1).modes[0])
"""
    assert run(program) == "8.0"


def test_ctrl_c_at_any_moment_leaves_the_solver_free() -> None:
    program = """
import signal
solver = kg3.Solver(8, 1)
signal.signal(signal.SIGALRM, signal.default_int_handler)
for attempt in range(3000):
    try:
        signal.setitimer(signal.ITIMER_REAL, 2e-5 + 1e-8 * attempt)
        while True:
            solver.t
    except KeyboardInterrupt:
        pass
other = threading.Thread(target=lambda: print(solver.step(0.5), solver.t))
other.start()
other.join()
"""
    assert run(program) == "None 0.5"
