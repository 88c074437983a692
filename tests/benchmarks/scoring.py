"""Exact scoring against the paper's direct method and against plain passes, native and wasm.

Run ./build.sh first: the kernels are compiled with the commands that built the core.
"""

import ctypes
import json
import math
import shlex
import subprocess
import tempfile
import time
from pathlib import Path

from benchmarks.scoring_calls import time_evaluate
from support.data import ROOT
from support.site import chromium
from support.wasm import WasmPython

SOURCES = [
    Path(__file__).with_name("scoring_kernels.cpp"),
    *sorted((ROOT / "cpp" / "scoring").glob("*.cpp")),
    ROOT / "cpp" / "base" / "problem.cpp",
]
LINK_FLAGS = {
    "native": ["-shared"],
    "wasm": ["-sSTANDALONE_WASM", "--no-entry", "-sALLOW_MEMORY_GROWTH"],
}
# Each kernel's n, m, repeats in a round, and rounds. The quickest round counts.
KERNELS = {
    "direct_method": (16, 10, 1, 3),
    "entropy_and_confidence": (16, 10, 1000, 30),
    "plain_pass": (100, 20, 200, 30),
    "entropy": (100, 20, 10, 30),
}

LOAD = """async (bytes) => {
  const module = await WebAssembly.compile(new Uint8Array(bytes));
  const imports = {};
  for (const each of WebAssembly.Module.imports(module)) {
    (imports[each.module] ??= {})[each.name] = () => 0;
  }
  window.kernels = (await WebAssembly.instantiate(module, imports)).exports;
  kernels._initialize();
}"""
TIME = """([name, ...sizes]) => {
  const began = performance.now();
  const value = kernels[name](...sizes);
  return [(performance.now() - began) / 1000, value];
}"""


def compile_for(host, output):
    commands = json.loads((ROOT / "build" / host / "compile_commands.json").read_text())
    words = shlex.split(commands[0]["command"])
    flags = [*words[: words.index("-o")], *LINK_FLAGS[host]]
    subprocess.run([*flags, *SOURCES, "-o", output], check=True)
    return output


def native_timer(library):
    def timer(name, *sizes):
        kernel = library[name]
        kernel.restype = ctypes.c_double
        began = time.perf_counter()
        value = kernel(*sizes)
        return time.perf_counter() - began, value

    return timer


def time_kernels(timers):
    """Seconds a repeat, by host and kernel. Turns alternate, so that noise hits all alike."""
    seconds = {host: dict.fromkeys(KERNELS, math.inf) for host in timers}
    values = {}
    for turn in range(max(rounds for *_, rounds in KERNELS.values())):
        for name, (n, m, repeats, rounds) in KERNELS.items():
            for host, timer in timers.items() if turn < rounds else ():
                elapsed, values[host, name] = timer(name, n, m, repeats)
                seconds[host][name] = min(seconds[host][name], elapsed / repeats)
    for host in timers:
        assert abs(values[host, "direct_method"] - values[host, "entropy_and_confidence"]) < 1e-9
        assert abs(values[host, "entropy"] - values["native", "entropy"]) < 1e-9
    return seconds


def main():
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        page = browser.new_page()
        page.evaluate(LOAD, list(compile_for("wasm", Path(folder, "kernels.wasm")).read_bytes()))
        library = ctypes.CDLL(str(compile_for("native", Path(folder, "kernels.so"))))
        timers = {"native": native_timer(library), "wasm": lambda *call: page.evaluate(TIME, call)}
        hosts = list(time_kernels(timers).values())
        with WasmPython(browser) as wasm:
            calls = {
                size: (time_evaluate(*size), wasm.call(time_evaluate, *size))
                for size in [(16, 10), (100, 20), (1000, 16), (100, 24)]
            }

    def row(title, cells, target=""):
        print(f"| {title} | {' | '.join(cells)} | {target} |")

    print("| Measure | Native | Wasm | Target |\n|---|---|---|---|")
    for name, (n, m, *_) in KERNELS.items():
        title = f"{name.replace('_', ' ').capitalize()}, n={n}, m={m}"
        row(title, [f"{each[name] * 1e3:.4g} ms" for each in hosts])
    gains = [f"{each['direct_method'] / each['entropy_and_confidence']:,.0f}" for each in hosts]
    row("Times faster than the direct method", gains, "at least 10,000")
    passes = [f"{each['entropy'] / each['plain_pass']:.1f}" for each in hosts]
    row("Entropy in plain passes", passes, "at most 50")
    slowdown = [f"{each['entropy'] / hosts[0]['entropy']:.2f}" for each in hosts]
    row("Entropy against native", slowdown, "at most 2")
    for (n, m), seconds in calls.items():
        row(f"A whole exact `evaluate`, n={n:,}, m={m}", [f"{s * 1e3:.3g} ms" for s in seconds])


if __name__ == "__main__":
    main()
