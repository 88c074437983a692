from poolfold import Model, make_design, read_run


def test_json_has_the_pools_of_the_library_call(cli):
    done = cli("design", "--method", "bloom", "--n", 100, "--groups", 3, "--bins", 5, "--json")
    assert done.data["pools"] == make_design("bloom", 100, groups=3, bins=5).pools
    assert done.data["sizes"] == {"groups": 3, "bins": 5}


def test_the_text_is_a_design_file_and_the_summary_stays_out_of_it(cli):
    done = cli("design", "--method", "dorfman", "--n", 22, "--prior", "1%", "--tnr", 0.99)
    assert done.out.split() == ["1" * 11 + "0" * 11, "0" * 11 + "1" * 11]
    assert "2 pools of 11" in done.err


def test_a_sample_list_gives_the_size_the_names_and_the_priors(cli, tmp_path):
    samples, out = tmp_path / "samples.csv", tmp_path / "run.json"
    samples.write_text("id,prior\n007,0.01\nb,0.9\nc,0.01\n")
    assert cli("design", "--method", "dorfman", "--samples", samples, "--out", out).status == 0
    run = read_run(out)
    assert run.design.sample_ids == ("007", "b", "c")
    assert run.design.pools == ["101", "010"]
    assert run.model == Model([0.01, 0.9, 0.01])
    assert "lists 3 samples" in cli("design", "--samples", samples, "--n", 4).err


def test_bad_flags_exit_with_the_cure(cli):
    for flags, words in [
        ((), "with --n"),
        (("--n", "many"), "must be a number"),
        (("--n", 9, "--rows", 3), "It takes: groups, bins"),
    ]:
        done = cli("design", *flags)
        assert done.status == 2
        assert words in done.err
