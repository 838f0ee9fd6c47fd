from pathlib import Path


def test_a_good_show_gets_one_line(run, write_show):
    summary = "show.yaml is fine: 1 device, 1 fixture, 1 pixel, 2 s looping at 10 fps\n"
    assert run("check", write_show(more="loop: true")) == (0, summary, "")


def test_every_mistake_in_every_file_is_reported_on_one_line_each(run, write_show, monkeypatch):
    monkeypatch.setenv("COLUMNS", "20")
    Path(write_show("effect: solid, color: rde", more="titel: x")).rename("bad.yaml")
    status, out, err = run("check", "bad.yaml", "none.yaml", write_show())
    assert status == 2
    assert out.startswith("show.yaml is fine")
    first, second, third = err.splitlines()
    assert first.startswith("bad.yaml:7:42: ")
    assert second.startswith("bad.yaml:9:1: ")
    assert "none.yaml" in third


def test_a_plugins_effect_is_known_only_with_the_plugin(run, write_show, plugin):
    show = write_show("effect: glow")
    assert run("check", show).status == 2
    assert "endless" in run("check", show, "--plugin", plugin).out


def test_a_files_name_cannot_steer_the_terminal(run, write_show):
    name = Path(write_show()).rename("\x1b[2J[red].yaml")
    assert run("check", name).out.startswith("\\x1b[2J[red].yaml is fine")
