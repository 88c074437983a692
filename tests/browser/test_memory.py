"""A page that stays open does not grow."""

from support.engine_jobs import heap_tops
from support.wasm import WasmPython
from support.workspaces import simulated_workspace

# Every second search is cancelled at its first sign of life.
RUN = """async (requests) => {
  for (const [name, payload, cancelled] of requests) {
    const job = engine.request(name, payload, () => cancelled && job.cancel());
    await job.result.catch((error) => { if (error.name !== "Cancelled") throw error; });
  }
}"""


def jobs(seeds):
    for seed in seeds:
        options = {"seed": seed, "prior": 0.01 + seed / 10_000}
        small = simulated_workspace(60, 3, 5, seconds="0.02", **options)
        large = simulated_workspace(200, 4, 8, seconds="60", **options)
        yield "designs.score", {"workspace": small}, False
        yield "calls.decode", {"workspace": small}, False
        yield "calls.decode", {"workspace": large}, False
        yield "designs.optimize", {"workspace": large if seed % 2 else small}, seed % 2 == 1


def test_200_jobs_leave_the_memory_as_it_was(browser):
    with WasmPython(browser) as python:
        python.page.evaluate(RUN, list(map(list, jobs(range(8)))))
        before = python.call(heap_tops)
        python.page.evaluate(RUN, list(map(list, jobs(range(8, 58)))))
        after = python.call(heap_tops)
    # One exact table of the small design alone takes 256 kB.
    assert after[0] - before[0] < 1_000_000
    assert after[1] - before[1] < 4_000_000
