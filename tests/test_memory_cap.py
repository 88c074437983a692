"""Under a 2 GB cap, work that would not fit is done another way or refused, never attempted."""

import base64
import json
import resource
import subprocess
import sys
import zlib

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


def test_decoders_that_would_not_fit_name_one_that_does(tmp_path):
    path = tmp_path / "design.txt"
    path.write_text("\n".join(make_design("balanced", 400, m=40, splits=3).pools))
    run = ("decode", "--design", path, "--results", "0" * 40, "--prior", 0.01)
    for method in (("exact",), ("mitm", "--epsilon", 1e-9)):
        refused = capped(*run, "--method", *method)
        assert (refused.returncode, refused.stdout) == (2, "")
        assert '"auto"' in refused.stderr
    assert json.loads(capped(*run).stdout)["method"] == "sample"


def test_a_link_that_unpacks_to_gigabytes_is_refused(tmp_path):
    # After a full flush every block packs alike, so one can be repeated.
    packer = zlib.compressobj()
    first, block = (packer.compress(bytes(10**6)) + packer.flush(zlib.Z_FULL_FLUSH) for _ in "ab")
    path = tmp_path / "link.txt"
    path.write_bytes(b"#s=1." + base64.urlsafe_b64encode(first + block * 3000))
    refused = capped("run", path)
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "limit of 5 MB" in refused.stderr
