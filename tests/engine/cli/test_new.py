from pathlib import Path


def test_the_starter_show_plays_by_the_command_that_is_suggested(run):
    status, out, _ = run("new")
    assert status == 0
    assert "luxcue play --sim show.yaml" in out
    assert run("play", "--sim", "show.yaml").status == 0


def test_the_suggested_command_quotes_the_path(run):
    assert "luxcue play --sim 'a b;c.yaml'" in run("new", "a b;c.yaml").out


def test_an_existing_file_is_left_alone(run):
    Path("show.yaml").write_text("mine")
    status, _, err = run("new")
    assert (status, Path("show.yaml").read_text()) == (2, "mine")
    assert "already exists" in err
