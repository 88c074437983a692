"""What a round is trying to achieve, as prices counted in tests (see cpp/adaptive/retest_loss.h).

A round is worth one more test where that lowers the expected price of what is left by more than 1.
The prices were tuned on simulated runs (tests/benchmarks/closed_loop.py).
"""

from __future__ import annotations

from typing import NamedTuple


class Stakes(NamedTuple):
    """The price of each thing that a round can leave undone, in the order of the core's fields."""

    bit: float
    open_negative: float
    open_positive: float
    false_negative: float
    false_positive: float
    untested: float = 3.0
    transfer: float = 0.02

    @classmethod
    def of(cls, rounds: int, capacity: float) -> Stakes:
        """For this many rounds left, and a test that gives at most ``capacity`` bits."""
        usual = _BY_ROUNDS_LEFT[min(rounds, max(_BY_ROUNDS_LEFT))]
        return usual._replace(bit=usual.bit / capacity)


def usual_rounds(tests_needed: float) -> int:
    """The rounds to plan for if none are given. A round takes hours, so a small rest gets one."""
    return 1 if tests_needed <= _MOST_TESTS_TO_FINISH else 2


_MOST_TESTS_TO_FINISH = 6
_BY_ROUNDS_LEFT = {
    1: Stakes(0.5, 8.0, 40.0, 400.0, 30.0),
    2: Stakes(1.3, 0.25, 1.0, 100.0, 12.0),
    3: Stakes(1.2, 0.05, 0.3, 100.0, 12.0),
}
