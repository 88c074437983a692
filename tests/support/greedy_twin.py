"""The greedy strategies by their definitions: every pool, batch and plan, over all states."""

import itertools

import numpy as np

from poolfold import Design
from support import brute


class GreedyTwin:
    """Weights are P(state and the results so far), so entropies of branches add up."""

    def __init__(self, n, model, max_pool=None):
        sizes = range(1, (max_pool or n) + 1)
        self.pools = [pool for size in sizes for pool in itertools.combinations(range(n), size)]
        chances = brute.read_positive(Design.from_members(self.pools, n), model)
        self._positive = dict(zip(self.pools, chances.T, strict=True))
        self.prior = brute.state_priors(model.priors(n))

    def branches(self, weights, batch):
        branches = [weights]
        for pool in batch:
            chance = self._positive[pool]
            branches = [each * side for each in branches for side in (1 - chance, chance)]
        return branches

    def left(self, weights, batch=()):
        """The expected entropy after a batch, times the weights' total."""
        branches = self.branches(weights, batch)
        return sum(each.sum() * brute.entropy(each / each.sum()) for each in branches if each.any())

    def batches(self, size, max_splits=None):
        for batch in itertools.combinations_with_replacement(self.pools, size):
            if np.bincount(np.concatenate(batch)).max() <= (max_splits or size):
                yield batch

    def left_after_plan(self, weights, first, depth):
        """The least expected entropy after ``depth`` adaptive tests that start with this pool."""
        if depth == 1:
            return self.left(weights, [first])
        return sum(
            min(self.left_after_plan(branch, pool, depth - 1) for pool in self.pools)
            for branch in self.branches(weights, [first])
        )

    def curve(self, sizes, lookahead=1):
        level, curve = [self.prior], [self.left(self.prior)]
        for done, size in enumerate(sizes):
            depth = min(lookahead, len(sizes) - done)
            level = [b for w in level for b in self.branches(w, self._choose(w, size, depth))]
            curve.append(sum(map(self.left, level)))
        return curve

    def _choose(self, weights, size, depth):
        if depth == 1:
            return min(self.batches(size), key=lambda batch: self.left(weights, batch))
        # Plans that differ only in order tie. The more informative first test then wins.
        ranked = sorted(self.pools, key=lambda pool: self.left(weights, [pool]))
        lefts = [self.left_after_plan(weights, pool, depth) for pool in ranked]
        return [ranked[np.argmax(lefts <= min(lefts) + 1e-11 * weights.sum())]]
