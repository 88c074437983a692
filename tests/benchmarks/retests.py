"""The choice of tests, native and wasm: its time, and the longest wait for Cancel."""

from support import retest_timings as timings
from support.wasm import WasmPython

REPEATS = 3
CASES = {
    "greedy curve, n=12, m=5": (timings.curve, 12, 5, {}),
    "greedy step, n=22": (timings.step, 22, 1, 1, None),
    "greedy step, n=24": (timings.step, 24, 1, 1, None),
    "greedy curve, n=24, m=3": (timings.curve, 24, 3, {}),
    "k-greedy 2 1 curve, n=23, pools of 2": (
        timings.curve,
        23,
        3,
        {"batches": [2, 1], "max_pool": 2},
    ),
    "k-greedy 2 step, n=24, pools of 1": (timings.step, 24, 2, 1, 1),
    "k-greedy 20 step, n=1": (timings.step, 1, 20, 1, None),
    "l-greedy 2 step, n=24, pools of 2": (timings.step, 24, 1, 2, 2),
    "auto, n=384, 24 pools": (timings.proposal, 384, 24, 2, 0.01),
    "auto, n=10,000, 1,000 pools": (timings.proposal, 10_000, 1_000, 1, 0.01),
    "auto, n=10,000, 1,200 pools, 3 a sample": (timings.proposal, 10_000, 1_200, 3, 0.01),
}


def best_of(measure):
    """The least of each figure, since other programs can only add to them."""
    runs = [measure() for _ in range(REPEATS)]
    done = [seconds for seconds, _ in runs if seconds is not None]
    total = f"{min(done) * 1e3:,.1f} ms" if done else f"over {timings.MOST_SECONDS} s"
    return f"{total} | {min(longest for _, longest in runs) * 1e3:.0f} ms"


def main():
    print("Target: no slice over 250 ms.\n")
    print("| Case | Native | Longest slice | Wasm | Longest slice |")
    print("|---|---|---|---|---|")
    with WasmPython() as wasm:
        for name, case in CASES.items():
            native = best_of(lambda case=case: case[0](*case[1:]))
            print(
                f"| {name} | {native} | {best_of(lambda case=case: wasm.call(*case))} |", flush=True
            )


if __name__ == "__main__":
    main()
