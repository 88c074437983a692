"""The test's rates for each size of pool that may be used (see cpp/adaptive/assay.h)."""

from __future__ import annotations

from typing import NamedTuple

from poolfold.core.binding import Export
from poolfold.core.signature import Kind
from poolfold.model import Model
from poolfold.values import as_count

ASSAY = (Kind.INT, Kind.DOUBLES, Kind.DOUBLES)

_capacity = Export("pf_assay_capacity", Kind.DOUBLE, *ASSAY)


class Assay(NamedTuple):
    """Unpacks into the ``ASSAY`` parameters of an export. The rates start at pools of one."""

    max_pool: int
    tpr: tuple[float, ...]
    tnr: tuple[float, ...]

    @classmethod
    def of(cls, model: Model, n: int, max_pool: int | None) -> Assay:
        largest = n if max_pool is None else min(n, as_count(max_pool, "The largest pool"))
        tpr, tnr = zip(*map(model.rates, range(1, largest + 1)), strict=True)
        return cls(largest, tpr, tnr)

    def among(self, n: int) -> Assay:
        """Without the sizes that ``n`` samples cannot fill."""
        return Assay(min(n, self.max_pool), self.tpr[:n], self.tnr[:n])

    def capacity(self) -> float:
        """The most bits that one test can give."""
        return float(_capacity(*self))
