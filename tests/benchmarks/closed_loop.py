"""Whole runs of 384 samples, from the first design to the last call, against Dorfman pooling."""

import argparse
import math
import random
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from poolfold import Model, make_design
from support.closed_loop import play

N, MAX_POOL, MODEL = 384, 32, Model(0.01, 0.99, 0.99)
# The most rounds, the first round's pools and splits, and the method of the later rounds.
PLANS = [(3, 36, 3, "auto"), (2, 48, 4, "auto"), (3, 36, 3, "individual")]


def dorfman_tests_a_sample():
    def cost(size):
        clear = (1 - MODEL.prior) ** size
        return 1 / size + MODEL.tpr * (1 - clear) + (1 - MODEL.tnr) * clear

    return min(map(cost, range(2, MAX_POOL + 1)))


def one_run(design, rounds, method, seed):
    """Tests, positives, positives called so, negatives, negatives called so, misses, open calls."""
    played = play(design, MODEL, random.Random(seed), rounds, max_pool=MAX_POOL, method=method)
    assert max(map(len, played.run.design.members)) <= MAX_POOL
    of_positives = [played.calls[sample] for sample in played.positives]
    missed = of_positives.count("negative")
    return (
        played.run.design.m,
        len(of_positives),
        of_positives.count("positive"),
        N - len(of_positives),
        played.calls.count("negative") - missed,
        missed,
        played.calls.count("retest"),
    )


def ratio(tops, bottoms):
    """A ratio of sums and its standard error, with whole runs as the independent units."""
    value = sum(tops) / sum(bottoms)
    spread = math.hypot(*(top - value * bottom for top, bottom in zip(tops, bottoms, strict=True)))
    return value, spread / sum(bottoms)


def row(workers, plan, seeds):
    rounds, m, splits, method = plan
    design = make_design("balanced", N, MODEL, m=m, splits=splits, max_pool=MAX_POOL)
    runs = workers.map(partial(one_run, design, rounds, method), seeds, chunksize=5)
    tests, positives, found, negatives, cleared, missed, left_open = zip(*runs, strict=True)
    cost = ratio(tests, [N] * len(seeds))
    cells = [
        f"{rounds} | {m} pools, {splits} a sample | {method}",
        "{:.4f} ± {:.4f}".format(*cost),
        f"{1 - cost[0] / dorfman_tests_a_sample():.1%}",
        "{:.4f} ± {:.4f}".format(*ratio(found, positives)),
        "{:.5f} ± {:.5f}".format(*ratio(cleared, negatives)),
        f"{sum(missed)} of {sum(positives):,}",
        f"{sum(left_open) / len(seeds):.3f}",
    ]
    return f"| {' | '.join(cells)} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=500)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.runs)
    print(f"{len(seeds):,} runs of {N} samples, {MODEL}, pools of at most {MAX_POOL}.")
    print(f"The best Dorfman plan takes {dorfman_tests_a_sample():.4f} tests a sample.")
    print("Target: 25% fewer, sensitivity 0.98, specificity 0.999. An open call counts as wrong.\n")
    print(
        "| Rounds | First round | Retests | Tests a sample | Saved | Sensitivity | Specificity "
        "| Called negative wrongly | Open a run |"
    )
    print("|---" * 9 + "|")
    with ProcessPoolExecutor() as workers:
        for plan in PLANS:
            print(row(workers, plan, seeds), flush=True)


if __name__ == "__main__":
    main()
