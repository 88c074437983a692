"""Hypothesis strategies for small problems, rich in edge cases."""

from hypothesis import strategies as st

from poolfold import Design, Model

priors = st.one_of(st.sampled_from([0.0, 1.0, 0.5, 1e-6]), st.floats(0.001, 0.6))
rates = st.one_of(st.just(1.0), st.floats(0.55, 0.999))


@st.composite
def designs(draw, most_samples=7, most_pools=6):
    """Empty pools, repeated pools and untested samples all occur."""
    n = draw(st.integers(1, most_samples))
    pool = st.sets(st.integers(0, n - 1))
    members = draw(st.lists(pool, min_size=1, max_size=most_pools))
    if len(members) > 1 and draw(st.booleans()):
        members[-1] = members[0]
    return Design.from_members(members, n)


@st.composite
def problems(draw, most_samples=7, most_pools=6):
    """A design and a model, with or without dilution."""
    design = draw(designs(most_samples, most_pools))
    sizes = draw(st.sets(st.integers(1, design.n), max_size=2))
    model = Model(
        draw(st.lists(priors, min_size=design.n, max_size=design.n)),
        draw(rates),
        draw(rates),
        dilution=[(size, draw(rates), draw(rates)) for size in sorted(sizes)],
    )
    return design, model


def results(m):
    return st.tuples(*[st.sampled_from([False, True, None])] * m)
