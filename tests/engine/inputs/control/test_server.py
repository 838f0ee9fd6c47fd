"""The control socket, as another program uses it."""

import json
import os
import socket
import stat
from contextlib import ExitStack, contextmanager

import pytest

import luxcue
from luxcue import limits
from luxcue.output.runner import ManualRunner
from tests.support.mosquitto import wait_until
from tests.support.web import small_show


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # a socket's path must be short
    return "control.sock"


def playing(control, **keys):
    return luxcue.Player(small_show(), sim=True, control=control, _runner=ManualRunner(), **keys)


@contextmanager
def connected(path):
    with socket.socket(socket.AF_UNIX) as connection:
        connection.settimeout(20)
        connection.connect(path)
        yield connection


def ask(path, *lines):
    with connected(path) as connection, connection.makefile() as answers:
        connection.sendall("\n".join(lines).encode())  # the last line needs no line break
        connection.shutdown(socket.SHUT_WR)
        return list(map(json.loads, answers))


def test_it_takes_the_lines_of_a_recording_and_answers_each(path):
    with playing(path) as player:
        answers = ask(
            path,
            '{"luxcue_recording": 1}\r',
            '{"at": 90, "action": "start", "cue": "flash"}',
            "",
            '{"action": "start", "cue": "flsh"}',
            "hello",
            '{"request": "stats"}',
            '{"request": "status"}',
        )
        assert [answer["ok"] for answer in answers] == [True, True, False, False, False, True]
        assert answers[2]["error"] == "start.cue: no cue is named 'flsh'; did you mean 'flash'?"
        assert answers[3]["error"].startswith("this is not an action")
        assert answers[5]["status"]["cues"] == ["flash"] == list(player.cues)


def test_a_list_is_done_in_order_in_one_frame_and_is_recorded_so(path, monkeypatch):
    actions = [{"action": "go"}, {"action": "go"}, {"action": "master", "level": 0.5}]
    with playing(path, record=True) as player:
        frames = player._engine._scheduler.frames
        assert ask(path, json.dumps(actions)) == [{"ok": True}]
        assert (player.steps, player.master, player._engine._scheduler.frames) == (
            {"acts": 2},
            0.5,
            frames + 1,
        )
        assert [action.name for action in player.recording] == ["go", "go", "master"]
        monkeypatch.setattr(limits, "ACTION_LIST", 2)
        assert "send at most 2" in ask(path, json.dumps(actions))[0]["error"]


def test_the_lines_of_a_client_that_reads_no_answers_are_all_done(path, monkeypatch):
    monkeypatch.setattr("luxcue.inputs.control.server._READER_WAIT_S", 0.01)
    with playing(path) as player:
        with connected(path) as connection:
            connection.sendall(b'{"request": "status"}\n' * 3000 + b'{"action": "blackout"}\n')
            wait_until(lambda: player.blackout)
        with connected(path) as connection:
            connection.sendall(b'{"action": "tap"}\n' * 50 + b'{"action": "go"}\n')
        wait_until(lambda: player.steps == {"acts": 1})


def test_a_line_that_is_too_long_ends_its_connection(path, monkeypatch):
    monkeypatch.setattr(limits, "CONTROL_LINE_BYTES", 30)
    with playing(path) as player, connected(path) as connection:
        connection.sendall(b" " * 31 + b'{"action": "blackout"}\n')
        assert b"over 30 bytes" in connection.recv(999)
        assert (connection.recv(999), player.blackout) == (b"", False)


def test_idle_connections_lock_no_one_out_and_do_not_hold_up_closing(path):
    with ExitStack() as clients, playing(path):
        idle = [clients.enter_context(connected(path)) for _ in range(limits.CONTROL_CONNECTIONS)]
        assert ask(path, '{"action": "tap"}') == [{"ok": True}]
        assert idle[0].recv(9) == b""


def test_only_the_owner_and_the_group_can_use_it_and_it_is_removed_at_the_end(path):
    umask = os.umask(0)
    try:
        with playing(path):
            assert stat.filemode(os.lstat(path).st_mode) == "srw-rw----"
    finally:
        os.umask(umask)
    assert not os.path.lexists(path)


def test_only_a_stale_socket_is_replaced(path, tmp_path):
    with socket.socket(socket.AF_UNIX) as stale:
        stale.bind(path)
    with playing(path):
        with pytest.raises(luxcue.Error, match="another player is listening"), playing(path):
            pass
        assert ask(path, '{"action": "tap"}') == [{"ok": True}]
        (tmp_path / path).unlink()
        (tmp_path / path).write_text("mine")
    with pytest.raises(luxcue.InputError, match="is not a socket"), playing(path):
        pass
    assert (tmp_path / path).read_text() == "mine"


@pytest.mark.parametrize(
    ("where", "cause"), [("missing/control.sock", "No such file"), ("s" * 200, "too long")]
)
def test_a_path_that_cannot_be_a_socket(path, where, cause):
    with pytest.raises(luxcue.Error, match=f"cannot listen on .*{cause}"), playing(where):
        pass
