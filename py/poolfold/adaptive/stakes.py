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
    transfer: float = 0.002

    @classmethod
    def of(cls, rounds: int | None, capacity: float) -> Stakes:
        """For this many rounds left, and a test that gives at most ``capacity`` bits."""
        usual = _BY_ROUNDS_LEFT[min(rounds or _USUAL_ROUNDS, max(_BY_ROUNDS_LEFT))]
        return usual._replace(bit=usual.bit / capacity)


_USUAL_ROUNDS = 2
_BY_ROUNDS_LEFT = {
    1: Stakes(0.5, 8.0, 40.0, 400.0, 30.0),
    2: Stakes(1.3, 0.25, 1.0, 100.0, 12.0),
    3: Stakes(1.2, 0.05, 0.3, 100.0, 12.0),
}
