"""Long work that reports progress and can be stopped.

A job is a generator. It does a slice of work, yields a ``Progress`` and finally returns its result.
The page needs this because a worker cannot be interrupted; the command line uses it for Ctrl-C.
A job that is sent True should return its best result so far at once. One that has none may ignore
the request: whoever drives it then closes it. Jobs nest with ``yield from``.
"""

import time
from collections.abc import Generator
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

SLICE_SECONDS = 0.04

T = TypeVar("T")


@dataclass(frozen=True)
class Progress:
    """The fraction done if it is known, what is happening, and partial results as JSON values."""

    fraction: float | None = None
    message: str = ""
    partial: Any = None


Job: TypeAlias = Generator[Progress, bool | None, T]


def finish(job: Job[T]) -> T:
    """Run a job to its end."""
    while True:
        try:
            next(job)
        except StopIteration as end:
            result: T = end.value
            return result


class Pacer:
    """Sizes the slices of a job so that each takes about ``SLICE_SECONDS``.

    Do ``pacer.amount`` units of work inside ``with pacer:``. The size of slices depends on the
    clock, so a seeded result must not depend on how its work was sliced.
    """

    def __init__(self, amount: int = 1) -> None:
        self.amount = amount
        self._started = 0.0

    def __enter__(self) -> None:
        self._started = time.perf_counter()

    def __exit__(self, *_: object) -> None:
        elapsed = max(time.perf_counter() - self._started, 1e-6)
        self.amount = max(1, min(int(self.amount * min(SLICE_SECONDS / elapsed, 4)), 2**30))
