"""How each sample fares, against a test of its own."""

from dataclasses import dataclass

from poolfold.intervals import DEFAULT_LEVEL, wilson
from poolfold.studies.curves import areas, sensitivity_at, thinned
from poolfold.studies.rates import Rate
from poolfold.studies.tally import NEGATIVE, RETEST, Side, Tally

MOST_CURVES = 128

_ROUNDING = 1e-9


@dataclass(frozen=True)
class SampleFigures:
    """One sample's figures. One that needs a state which the sample never had is None.

    ``sensitivity`` is its chance, if positive, of not being called negative, and ``missed_more``
    says that this is below an individual test's. Both depend on the thresholds.

    ``matched_sensitivity`` does not: it is the sensitivity when the cut-off is set to give this
    sample the false alarms of an individual test. ``worse`` says that it is below that test's, so
    that no cut-off serves the sample as well. A simulation leaves a flag None if it cannot tell.

    ``curve`` holds (sensitivity, precision) pairs, for designs of up to ``MOST_CURVES`` samples.
    """

    id: str
    sensitivity: Rate | None
    specificity: Rate | None
    retest: float
    matched_sensitivity: Rate | None
    average_precision: float | None
    missed_more: bool | None
    worse: bool | None
    curve: tuple[tuple[float, float], ...]


def sample_figures(
    sample_id: str, tally: Tally, individual: tuple[float, float], n: int, exact: bool
) -> SampleFigures:
    """The figures of one of ``n`` samples, against a test with these rates."""
    negative, positive = tally.sides
    tpr, tnr = individual
    # Flags are tested more strictly, so that chance alone seldom flags any of the n samples.
    levels = (None, None) if exact else (DEFAULT_LEVEL, 1 - (1 - DEFAULT_LEVEL) / n)
    sensitivity, sure_sensitivity = (_share(positive, False, level) for level in levels)
    both = areas(tally)
    matched = _matched(tally, 1 - tnr, levels[0]) if both else None
    sure_matched = _matched(tally, 1 - tnr, levels[1]) if both and not exact else matched
    steps = thinned(tally, 0.03, with_roc=False) if both and n <= MOST_CURVES else []
    return SampleFigures(
        sample_id,
        sensitivity,
        _share(negative, True, levels[0]),
        (negative.calls[RETEST] + positive.calls[RETEST]) / (negative.total + positive.total),
        matched,
        both[1] if both else None,
        _below(sure_sensitivity, tpr),
        _below(sure_matched, tpr),
        tuple(
            (min(found / positive.total, 1.0), found / (found + alarms))
            for _, alarms, found in steps
        ),
    )


def _share(side: Side, cleared: bool, level: float | None) -> Rate | None:
    """The share that is called negative, or that is not."""
    if side.total <= 0:
        return None
    share = side.calls[NEGATIVE] / side.total
    return _observed(share if cleared else 1 - share, side, level)


def _observed(share: float, side: Side, level: float | None) -> Rate:
    if level is None:
        return Rate.exactly(share)
    return Rate(share, *wilson(share * side.effective_count, side.effective_count, level))


def _matched(tally: Tally, false_alarms: float, level: float | None) -> Rate:
    value = sensitivity_at(tally, false_alarms)
    if level is None:
        return Rate.exactly(value)
    negative, positive = tally.sides
    cut = _observed(false_alarms, negative, level)
    return Rate(
        value,
        _observed(sensitivity_at(tally, cut.low), positive, level).low,
        _observed(sensitivity_at(tally, cut.high), positive, level).high,
    )


def _below(rate: Rate | None, bar: float) -> bool | None:
    if rate is None or rate.low < bar - _ROUNDING <= rate.high:
        return None
    return rate.high < bar - _ROUNDING
