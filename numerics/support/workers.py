"""The one parallel helper: runs tasks here, in worker processes, or on a Dask cluster.

Workers are processes, since the precision of Arb and mpmath is global and only a process can be
stopped inside a library call. Each has a pipe of its own, so killing one cannot disturb another.
"""

import ctypes
import gc
import math
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from types import ModuleType
from typing import Any, TypeVar

from numerics.support.validation import InputError, integer_in, shown

Task = TypeVar("Task")
Answer = TypeVar("Answer")

MAX_JOBS = 256
MAX_TIMEOUT = 1e6
_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_EXPRESSIONS_REMEMBERED = 20_000
_SLOTS_OF_A_LARGE_FRAME = 2**16
_LINUX = sys.platform == "linux"
_POLL = 0.1
_CONNECT_SECONDS = 5.0
_EMPTY_CLUSTER_SECONDS = 120.0
_DROPPED = "the cluster lost the task"


@dataclass(frozen=True)
class Lost:
    """Stands for the value of a task whose worker died or was stopped."""

    reason: str


class TimedOut(Lost):
    """The task was stopped at the time limit."""


@dataclass(frozen=True)
class Workers:
    """Where tasks run. `jobs=None` is one process for each core; `timeout` is seconds for one task."""

    jobs: int | None = 1
    timeout: float | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None:
            object.__setattr__(self, "jobs", integer_in("jobs", self.jobs, 1, MAX_JOBS))
        limit = self.timeout
        if limit is not None and not (isinstance(limit, int | float) and 0 < limit <= MAX_TIMEOUT):
            raise InputError(f"timeout={shown(limit)} must be above 0 and at most {MAX_TIMEOUT:.0f} seconds")
        if self.scheduler is not None and not (isinstance(self.scheduler, str) and self.scheduler.strip()):
            raise InputError(f"scheduler={shown(self.scheduler)} must be an address such as tcp://HOST:8786")

    @property
    def count(self) -> int:
        if self.jobs is not None:
            return self.jobs
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

    def run(
        self, function: Callable[[Task], Answer], tasks: Sequence[Task]
    ) -> Generator[tuple[int, Answer | Lost], None, None]:
        """Yield (index, value) as tasks finish. A task's exception is raised here.

        Closing the generator, or Ctrl-C while it waits, ends every worker. So does this process's death.
        """
        if self.scheduler is not None:
            yield from _on_cluster(self.scheduler, function, tasks, self.timeout)
        elif self.timeout is None and min(self.count, len(tasks)) <= 1:
            for index, task in enumerate(tasks):
                yield index, function(task)
        else:
            # A fork inherits the tasks and the imported libraries; it is safe only on Linux.
            work = (function, tasks) if _LINUX else _pack((function, tasks))
            yield from _in_processes(work, len(tasks), self.count, self.timeout)


def _pack(value: Any) -> bytes:
    import cloudpickle

    return cloudpickle.dumps(value)


def _die_with_parent(linux: bool) -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    if linux:  # the kernel does it, even during a library call that holds the interpreter lock
        set_parent_death_signal = 1
        ctypes.CDLL(None).prctl(set_parent_death_signal, ctypes.c_ulong(signal.SIGKILL))
        if os.getppid() != parent.pid:
            os._exit(1)
    else:

        def watch() -> None:
            parent.join()
            os._exit(1)

        threading.Thread(target=watch, daemon=True).start()


def collect_garbage_seldom() -> None:
    """For a process of our own. By default, an eighth of its time goes to walking SymPy's caches."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


def remember_more_expressions() -> None:
    """For a process of our own, before it imports SymPy, which by default keeps 1000 of each kind."""
    os.environ.setdefault("SYMPY_CACHE_SIZE", str(_EXPRESSIONS_REMEMBERED))


def _with_room(function: Callable[[Task], Answer], task: Task) -> Answer:
    """CPython keeps frames in chunks of 16 kB, and maps and unmaps one whenever a call crosses their edge.

    In deep recursion that takes a tenth of the time. A large frame gets a chunk with room for all below it.
    """
    return function(task)


_with_room.__code__ = _with_room.__code__.replace(co_stacksize=_SLOTS_OF_A_LARGE_FRAME)


def _serve(pipe: Connection, work: Any, linux: bool) -> None:
    """A worker's life. For each index: an empty message as the task starts, then (value, exception)."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    _die_with_parent(linux)
    collect_garbage_seldom()
    dumps: Callable[[Any], bytes] = pickle.dumps if work else _pack
    with suppress(EOFError, OSError):
        work = work or pipe.recv_bytes()
        while True:
            index = pipe.recv()
            try:
                function, tasks = work = pickle.loads(work) if isinstance(work, bytes) else work
                pipe.send_bytes(b"")
                answer = dumps((_with_room(function, tasks[index]), None))
            except BaseException as error:
                trace = traceback.format_exc()
                try:
                    error.add_note(f"In a worker process:\n{trace}")
                    pickle.loads(answer := dumps((None, error)))
                except Exception:
                    answer = dumps((None, RuntimeError(trace)))
            with suppress(AttributeError, OSError, ValueError):
                sys.stdout.flush()
            pipe.send_bytes(answer)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Hold Ctrl-C back. A process started meanwhile inherits that, so it never prints a traceback."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def _main_hidden() -> Iterator[None]:
    """A fresh interpreter would run the user's script again. It need not: its work is pickled by value."""
    main = sys.modules["__main__"]
    sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


class _Worker:
    def __init__(self, work: Any) -> None:
        self.unsent = work if isinstance(work, bytes) else None
        inherited = None if self.unsent else work
        context: Any = multiprocessing.get_context("fork" if inherited else "spawn")
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(far_end, inherited, _LINUX), daemon=True)
        self.index, self.deadline = -1, math.inf
        # Python denies children to a daemon, such as a Dask worker, lest they be orphaned. Ours cannot be.
        multiprocessing.current_process().daemon = False
        with far_end, nullcontext() if inherited else _main_hidden():
            self.process.start()

    def give(self, index: int) -> None:
        self.index, self.deadline = index, math.inf
        with suppress(OSError):  # a dead worker shows when its pipe is read
            if self.unsent:
                self.pipe.send_bytes(self.unsent)
                self.unsent = None
            self.pipe.send(index)

    def outcome(self, timeout: float | None) -> tuple[Any, BaseException | None] | None:
        """(value, exception) if the task is over. The clock starts when the task does."""
        try:
            while self.pipe.poll():
                if message := self.pipe.recv_bytes():
                    return pickle.loads(message)
                self.deadline = time.monotonic() + (timeout or math.inf)
        except (EOFError, OSError):
            self.process.join(1)
            self.stop()
            return Lost(f"the worker process died with status {self.process.exitcode}"), None
        if time.monotonic() < self.deadline:
            return None
        self.stop()
        return TimedOut(f"time limit of {timeout:g} s reached"), None

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def _in_processes(
    work: Any, count: int, jobs: int, timeout: float | None, wanted: Callable[[], bool] = lambda: True
) -> Generator[tuple[int, Any], None, None]:
    """Run `work`, which is (function, tasks): in forks, or, if it comes pickled, in fresh interpreters."""
    waiting = deque(range(count))
    busy: list[_Worker] = []
    try:
        while (waiting or busy) and wanted():
            while waiting and len(busy) < jobs:
                with _interrupts_held():
                    busy.append(_Worker(work))
                busy[-1].give(waiting.popleft())
            wait([worker.pipe for worker in busy], _POLL)
            for worker in list(busy):
                if (outcome := worker.outcome(timeout)) is None:
                    continue
                index, (value, error) = worker.index, outcome
                if error is not None:
                    raise error
                if waiting and not worker.pipe.closed:
                    worker.give(waiting.popleft())
                else:
                    worker.stop()
                    busy.remove(worker)
                yield index, value
    finally:
        with _interrupts_held():
            for worker in busy:
                worker.stop()


def _batch(work: bytes, count: int, timeout: float | None) -> bytes:
    """On a Dask worker, whose threads share one precision: run the tasks in a fresh interpreter."""
    from distributed import get_worker

    host = get_worker()
    key = host.get_current_task()

    def wanted() -> bool:  # Dask cannot stop a running task; it only marks it as cancelled
        state = getattr(host.state.tasks.get(key), "state", "cancelled")
        return state != "cancelled" and host.status.name not in ("closing", "closed")

    with closing(_in_processes(work, count, 1, timeout, wanted)) as values:
        found = dict(values)
    return _pack([found.get(place, Lost(_DROPPED)) for place in range(count)])


def _on_cluster(
    address: str, function: Callable[[Task], Answer], tasks: Sequence[Task], timeout: float | None
) -> Generator[tuple[int, Answer | Lost], None, None]:
    try:
        import distributed
    except ImportError:
        raise InputError(f"scheduler={shown(address)} needs the optional extra `dask`") from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"scheduler={shown(address)} cannot be reached: {error}") from None

    with client:
        # A few batches for each thread: enough to balance the load, without an interpreter for each task.
        batches = 4 * (sum(client.nthreads().values()) or MAX_JOBS)
        pending = {}
        for first in range(min(batches, len(tasks))):
            indices = range(first, len(tasks), batches)
            work = _pack((function, [tasks[index] for index in indices]))
            pending[client.submit(_batch, work, len(indices), timeout, pure=False)] = indices
        staffed = time.monotonic()
        while pending:
            time.sleep(_POLL)
            with suppress(OSError, RuntimeError):
                staffed = time.monotonic() if client.status == "running" and client.nthreads() else staffed
            deserted = time.monotonic() - staffed > _EMPTY_CLUSTER_SECONDS
            for future in [future for future in pending if future.done() or deserted]:
                indices = pending.pop(future)
                failure = future.exception() if future.status == "error" else None
                if isinstance(failure, BaseException) and not isinstance(failure, distributed.KilledWorker):
                    raise failure
                if future.status == "finished":
                    yield from zip(indices, pickle.loads(future.result()), strict=True)
                else:
                    reason = "the cluster has no workers" if deserted else _DROPPED
                    yield from ((index, Lost(reason)) for index in indices)
