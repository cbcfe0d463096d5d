"""One visitor's jobs. An outcome is kept with the job that gave it, so it can only be shown for that job.

Shiny's ``ExtendedTask`` queues every change behind the running job, and does not tell which job a result answers.
"""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from typing import Any, Generic, TypeVar

from shiny import reactive

from .pool import Pool, Stopped

T = TypeVar("T")

# Seconds that a job which is no longer wanted may run on. Most end sooner, and a warm worker is then saved.
_GRACE = 3.0
# A flush serves every visitor, so it runs in a task that no visitor's Cancel reaches.
_FLUSHES: set[asyncio.Task[None]] = set()


class Busy(Enum):
    WAITING = "Waiting for a free worker"
    WORKING = "Working"


def _keep(task: asyncio.Task[None], among: set[asyncio.Task[None]]) -> asyncio.Task[None]:
    among.add(task)
    task.add_done_callback(among.discard)
    return task


@dataclass
class _Run:
    job: Any
    task: asyncio.Task[None]
    has_started: bool = False
    end_of_grace: asyncio.TimerHandle | None = None

    def drop(self) -> None:
        if self.end_of_grace is None and not self.task.done():
            grace = _GRACE if self.has_started else 0
            self.end_of_grace = asyncio.get_running_loop().call_later(grace, self.task.cancel)

    def resume(self) -> None:
        if self.end_of_grace is not None:
            self.end_of_grace.cancel()
            self.end_of_grace = None


class Desk:
    """A visitor's jobs take turns, so that nobody holds more than one worker."""

    def __init__(self, pool: Pool) -> None:
        self._pool, self._turn = pool, asyncio.Lock()
        self._tasks: set[asyncio.Task[None]] = set()
        self.slots: list[Slot[Any]] = []

    def begin(self, function: Callable[[Any], Any], job: Any, tell: Callable[[Any], None]) -> asyncio.Task[None]:
        """Run ``function(job)``. ``tell`` gets ``Busy.WORKING`` at the start, and then the value or a ``Stopped``."""

        async def publish(state: Any) -> None:
            async with reactive.lock():
                tell(state)
                await reactive.flush()

        def announce(state: Any) -> None:
            _keep(asyncio.create_task(publish(state)), _FLUSHES)

        async def run() -> None:
            async with self._turn:
                try:
                    announce(await self._pool.run(function, job, on_start=lambda: announce(Busy.WORKING)))
                except Stopped as stopped:
                    announce(stopped)

        return _keep(asyncio.create_task(run()), self._tasks)

    def clear(self) -> None:
        """Stop all of this visitor's work now."""
        for task in self._tasks:
            task.cancel()

    def cancel(self) -> None:
        self.clear()
        for slot in self.slots:
            slot.mark_cancelled()

    def retry(self) -> None:
        for slot in self.slots:
            slot.retry()


class Slot(Generic[T]):
    """The outcome of ``function`` for the job that ``wanted`` gives, or for the last one while that gives None."""

    def __init__(self, desk: Desk, function: Callable[[Any], T], wanted: Callable[[], Any]) -> None:
        self._desk, self._function, self._wanted = desk, function, wanted
        self._run: _Run | None = None
        self._latest: reactive.Value[tuple[Any, T | Busy | Stopped]] = reactive.Value((None, Busy.WAITING))
        desk.slots.append(self)
        reactive.effect(priority=1)(lambda: self._pursue(wanted()))

    def state(self) -> T | Busy | Stopped:
        return self.state_of(self._wanted())

    def state_of(self, job: Any) -> T | Busy | Stopped:
        answered, state = self._latest()
        return state if answered == job else Busy.WAITING

    def _pursue(self, job: Any) -> None:
        if self._run is not None:
            if self._run.job == job and not self._run.task.cancelling():
                return self._run.resume()
            self._run.drop()
        if job is not None:
            self._begin(job)

    def _begin(self, job: Any) -> None:
        def tell(state: T | Busy | Stopped) -> None:
            run.has_started = True
            if run is self._run:
                self._latest.set((job, state))

        self._run = run = _Run(job, self._desk.begin(self._function, job, tell))
        self._latest.set((job, Busy.WAITING))

    def mark_cancelled(self) -> None:
        if (job := self._wanted()) is not None and isinstance(self.state(), Busy):
            self._run = None
            self._latest.set((job, Stopped("Cancelled.")))

    def retry(self) -> None:
        if (job := self._wanted()) is not None and isinstance(self.state(), Stopped):
            self._begin(job)
