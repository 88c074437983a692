"""Under a 2 GB cap, work too large for an exact table is simulated or refused, never attempted."""

import json
import resource
import subprocess
import sys

from poolfold import make_design


def capped(*arguments):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))

    command = [sys.executable, "-m", "poolfold", *map(str, arguments), "--json"]
    return subprocess.run(command, preexec_fn=cap, capture_output=True, text=True, check=False)


def test_the_largest_table_fits_and_larger_designs_are_simulated(tmp_path):
    for m, method in [(24, "exact"), (30, "simulated")]:
        path = tmp_path / f"{m}.txt"
        path.write_text("\n".join(make_design("balanced", 40, m=m, splits=3).pools))
        assert json.loads(capped("evaluate", "--design", path).stdout)["method"] == method


def test_the_papers_strategy_refuses_and_names_the_one_that_copes():
    size = ("optimize", "--n", 40, "--m", 30, "--steps", 5, "--max-splits", 3)
    refused = capped(*size, "--strategy", "ga")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert '"anneal"' in refused.stderr
    assert json.loads(capped(*size).stdout)["method"] == "simulated"
