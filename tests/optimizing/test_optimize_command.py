import json
import signal
import subprocess
import sys

import pytest

from poolfold import Design, Model, evaluate, optimize, read_run


def test_json_is_the_result_of_the_library_call(cli):
    flags = ("--max-splits", 2, "--max-pool", 5, "--prior", 0.05, "--steps", 200, "--seed", 3)
    data = cli("optimize", "--n", 12, "--m", 6, *flags, "--json").data
    best = optimize(12, 6, Model(0.05), max_splits=2, max_pool=5, steps=200, seed=3)
    assert data["pools"] == best.design.pools
    assert (data["entropy"], data["confidence"]) == (best.score.entropy, best.score.confidence)


def test_the_text_is_a_design_file_that_can_be_improved(cli, tmp_path):
    start = tmp_path / "start.txt"
    done = cli("optimize", "--n", 9, "--m", 5, "--strategy", "ga", "--steps", 1, "--prior", 0.1)
    assert "Entropy" in done.err
    start.write_text(done.out)
    data = cli("optimize", "--design", start, "--prior", 0.1, "--steps", 300, "--json").data
    assert data["entropy"] < evaluate(done.out.split(), Model(0.1)).entropy - 0.1
    assert len(data["pools"]) == 5


def test_a_sample_list_and_dilution_go_into_the_saved_run(cli, tmp_path):
    samples, out = tmp_path / "samples.csv", tmp_path / "run.json"
    samples.write_text("id,prior\n007,0.01\nb,0.4\nc,0.01\n")
    flags = ("--samples", samples, "--dilution", "2:0.99:0.98,3:0.7:0.98", "--out", out)
    done = cli("optimize", "--m", 2, "--steps", 100, *flags)
    assert (done.status, done.out) == (0, "")
    run = read_run(out)
    assert run.design.sample_ids == ("007", "b", "c")
    assert run.model == Model([0.01, 0.4, 0.01], dilution=[(2, 0.99, 0.98), (3, 0.7, 0.98)])
    assert run.design.pools == optimize(3, 2, run.model, steps=100).design.pools


def test_untested_samples_need_a_flag_and_get_a_warning(cli):
    flags = ("optimize", "--n", 10, "--m", 2, "--max-pool", 4, "--steps", 50)
    assert "can hold only 8 of the 10" in cli(*flags).err
    assert "leaves 2 samples untested" in cli(*flags, "--allow-untested").err


def test_ctrl_c_keeps_the_best_design_so_far():
    command = [sys.executable, "-m", "poolfold", "optimize", "--n", "100", "--m", "15", "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*command, "--seconds", "600"], **pipes) as process:
        progress = process.stderr.readline()
        process.send_signal(signal.SIGINT)
        out, err = process.communicate()
    assert "%" in progress
    assert (process.returncode, "Stopped early" in err) == (0, True)
    data = json.loads(out)
    assert all(Design(data["pools"]).splits)
    assert data["entropy"] == evaluate(data["pools"]).entropy


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--m", 3), "with --n"),
        (("--n", 9), "with --m"),
        (("--n", 9, "--m", 3, "--seconds", 0), "more than 0 seconds"),
        (("--n", 9, "--m", 3, "--max-splits", 0), "most splits must be at least 1"),
        (("--n", 9, "--m", 2001), "limit of 2,000"),
        (("--n", 99, "--m", 15, "--seconds", 1e6, "--out", "no/such/d.txt"), "does not exist"),
        (("--n", 99, "--m", 15, "--seconds", 1e6, "--out", "."), "is a folder"),
    ],
)
def test_bad_flags_exit_with_the_cure(cli, flags, words):
    done = cli("optimize", *flags)
    assert (done.status, done.out) == (2, "")
    assert words in done.err
