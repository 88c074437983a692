"""The decoders' speed in the browser. The part on P-BEST needs the reference posteriors."""

import json
from statistics import fmean, median

from benchmarks import decoding_jobs as jobs
from support.data import DATA
from support.wasm import WasmPython

SEEDS = range(9)
PLAIN_LADDERS = [(2, 0.75, False), (4, 0.6, False), (8, 0.3, False)]


def index_and_exact(wasm):
    for label, sizes, options in [
        ("mitm 24 x 15", (24, 3, 5, 0.01, 1), {"method": "mitm", "epsilon": 1e-6}),
        ("mitm 30 x 15", (30, 3, 5, 0.01, 1), {"method": "mitm", "epsilon": 1e-6}),
        ("auto 100 x 20", (100, 4, 5, 0.01, 2), {}),
        ("auto 384 x 24", (384, 3, 8, 0.01, 3), {}),
        ("auto 10,000 x 24", (10_000, 4, 6, 0.0002, 2), {}),
        ("auto 24 x 800", (24, 100, 8, 0.1, 2), {}),
        ("bp 384 x 48", (384, 6, 8, 0.01, 4), {"method": "bp"}),
        ("bp 3,840 x 480", (3840, 6, 80, 0.01, 40), {"method": "bp"}),
    ]:
        seconds, method, error = sorted(wasm.call(jobs.time_bloom, sizes, options) for _ in "abc")[
            1
        ]
        print(f"{label}: {seconds * 1000:,.0f} ms, {method}, error {error}")


def seven_positives(wasm, case):
    times, errors, estimates = zip(
        *(wasm.call(jobs.time_published, case, seed) for seed in SEEDS), strict=True
    )
    print(
        f"P-BEST with 7 positives: median {median(times):.2f} s (longest {max(times):.2f}), "
        f"true error at most {max(errors):.3f}, estimated at most {max(estimates):.3f}"
    )

    def seconds_to_target(ladder, seconds):
        """An error falls with the root of the time."""
        runs = [wasm.call(jobs.sample_for, case, ladder, seconds, seed) for seed in SEEDS]
        return fmean(elapsed * (error / 0.02) ** 2 for elapsed, error in runs)

    ours = seconds_to_target(None, 0.15)
    print(f"  sampling to a true error of 0.02: {ours:.2f} s")
    for ladder in PLAIN_LADDERS:
        plain = seconds_to_target(ladder, 2)
        print(
            f"  plain tempered Gibbs, {ladder[0]} levels: {plain:.2f} s, {plain / ours:.1f} times"
        )


def scaling(wasm):
    for per_384 in (4, 5):
        figures = []
        for scale in (1, 10):
            runs = [(384 * scale, 6, 8 * scale, 0.01, per_384 * scale, seed) for seed in SEEDS]
            seconds = [wasm.call(jobs.time_bloom, sizes, {})[0] for sizes in runs]
            memory = [wasm.call(jobs.peak_bytes, sizes) for sizes in runs[:3]]
            figures.append((median(seconds), fmean(seconds), median(memory) / 1e6))
        shown = (
            f"{name} {small:.2f} to {large:.2f} ({large / small:.1f} times)"
            for name, small, large in zip(("median s", "mean s", "MB"), *figures, strict=True)
        )
        print(f"384 x 48 with {per_384} positives, to ten times all three:", ", ".join(shown))


if __name__ == "__main__":
    with WasmPython() as python:
        index_and_exact(python)
        if (DATA / "posteriors.json").exists():
            seven_positives(python, json.loads((DATA / "posteriors.json").read_text())[-1])
        scaling(python)
