"""What long work does to the interpreter: signals, threads, imports and the terminal."""

import os
import pty
import signal
import subprocess
import sys

import pytest

# Annealing that never cools.
ENDLESS = {
    "search": "takeover.search([(i, (i + 1) % 999) for i in range(999)], method='anneal', p=1, alpha=1, steps=1e13)",
    "run": "takeover.run('anneal', d=4, p=1, n=2000, alpha=1, steps=1e13, threads=1, frame=False)",
}

INTERRUPTED = """
import os, signal, threading, time, takeover

def interrupt():
    # Only a thread that gets the GIL comes this far.
    start = time.process_time()
    while time.process_time() < start + 0.5:
        time.sleep(0.01)
    os.kill(os.getpid(), signal.SIGINT)

threading.Thread(target=interrupt).start()
try:
    {call}
except KeyboardInterrupt as interrupt:
    print("interrupted", bool(interrupt.found))

# The work has stopped once a second passes with next to no use of the processor.
while True:
    start = time.process_time()
    time.sleep(1)
    if time.process_time() < start + 0.01:
        break
print(len(takeover.run("rs", d=3, p=1, frame=False)))
"""


def python(script: str) -> str:
    ended = subprocess.run([sys.executable, "-c", script], check=True, stdout=subprocess.PIPE, text=True, timeout=180)
    return ended.stdout


@pytest.mark.parametrize("call", ENDLESS.values(), ids=list(ENDLESS))
def test_ctrl_c_stops_the_work_and_leaves_the_interpreter_usable(call: str) -> None:
    assert python(INTERRUPTED.format(call=call)) == "interrupted False\n1\n"


@pytest.mark.parametrize("call", ENDLESS.values(), ids=list(ENDLESS))
def test_a_terminal_shows_a_bar(call: str) -> None:
    ours, theirs = pty.openpty()
    with subprocess.Popen([sys.executable, "-c", f"import takeover; {call}"], stderr=theirs) as child:
        os.close(theirs)
        first = os.read(ours, 1000)
        child.send_signal(signal.SIGINT)
    os.close(ours)
    assert first.startswith(b"\r[")


def test_no_other_library_is_needed() -> None:
    script = """
import sys
sys.modules.update(dict.fromkeys(["pandas", "networkx", "numpy", "scipy", "igraph", "IPython"]))
import takeover
print(takeover.search([(0, 1), (1, 2)], p=1, rule="threshold:1", effort=0.05).nodes)
print(len(takeover.run("rs", d=3, p=1, frame=False)))
try:
    takeover.run("rs", d=3, p=1)
except ImportError as error:
    print("frame=False" in str(error))
"""
    assert python(script) == "[1]\n1\nTrue\n"


def test_a_forked_process_can_search_too() -> None:
    script = """
import multiprocessing, takeover
def cost(seed):
    return takeover.search([(0, 1), (1, 2)], p=1, rule="threshold:1", effort=0.05, seed=seed).cost
with multiprocessing.get_context("fork").Pool(cost(1) + 1) as pool:
    print(pool.map(cost, [2, 3]))
"""
    assert python(script) == "[1, 1]\n"


# On a directed ring a set goes round and round, and on an even ring two states swap for ever.
LONG_REPLAYS = {
    "two states": "takeover.replay(ring, random.sample(range(n), n // 2), p=10**6, directed=True)",
    "three states": "takeover.replay(ring, {node: node % 2 for node in range(n)}, p=7000, states=3)",
}


@pytest.mark.parametrize("call", LONG_REPLAYS.values(), ids=list(LONG_REPLAYS))
def test_an_interrupted_replay_stops_computing(call: str) -> None:
    script = f"""
import random, signal, time, takeover
n = 10**5
ring = [(node, (node + 1) % n) for node in range(n)]
native = takeover._native.replay

def replay(*arguments):
    signal.setitimer(signal.ITIMER_PROF, 0.5)
    return native(*arguments)

takeover._native.replay = replay
signal.signal(signal.SIGPROF, signal.default_int_handler)
try:
    {call}
except KeyboardInterrupt:
    time.sleep(1)
    start = time.process_time()
    time.sleep(1)
    print(time.process_time() < start + 0.05)
"""
    assert python(script) == "True\n"
