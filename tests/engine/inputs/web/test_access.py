import logging
import socket
from contextlib import ExitStack

import pytest

import luxcue
from luxcue.inputs.web import server
from luxcue.inputs.web.access import BURST, REQUESTS_A_SECOND
from luxcue.inputs.web.server import WebServer
from luxcue.values.address import Address
from tests.support.inputs import input_of
from tests.support.web import TOKEN, act, address_of, ask, small_show

BLACKOUT = {"action": "blackout", "on": True}


@pytest.fixture(autouse=True)
def bound(monkeypatch):
    """The addresses that were asked for. Whatever they are, only 127.0.0.1 is bound."""
    asked, listen = [], server._listen
    monkeypatch.setattr(server, "_listen", lambda at: asked.append(at) or listen(Address("127.0.0.1", 0)))
    return asked


@pytest.fixture
def exposed(monkeypatch):
    monkeypatch.setenv("LUXCUE_WEB_TOKEN", TOKEN)
    with luxcue.Player(small_show(), sim=True, web="0.0.0.0:0") as player:
        yield player


def test_a_port_alone_is_on_loopback(bound, player):
    assert bound == [("127.0.0.1", 0)]


@pytest.mark.parametrize("address", ["0.0.0.0:0", "[::]:0", "stage.example:0"])
@pytest.mark.parametrize("token", ["", "short", "long enough but has spaces"])
def test_no_other_address_is_bound_without_a_good_token(monkeypatch, bound, address, token):
    monkeypatch.setenv("LUXCUE_WEB_TOKEN", token)
    with pytest.raises(luxcue.InputError, match="set LUXCUE_WEB_TOKEN") as refusal:
        luxcue.Player(small_show(), sim=True, web=address).__enter__()
    assert not bound
    assert not token or token not in str(refusal.value)


def test_all_but_the_page_and_the_health_need_the_token(exposed):
    for wrong in ("", "Bearer", f"Bearer {TOKEN[:-1]}", f"Bearer {TOKEN}x", f"Basic {TOKEN}", "Bearer é"):
        assert act(exposed, BLACKOUT, Authorization=wrong).status == 401
    assert {ask(exposed, path).status for path in ("/api/status", "/api/show", "/metrics", "/feed")} == {401}
    assert {ask(exposed, path).status for path in ("/", "/main.js", "/healthz")} == {200}
    assert not exposed.blackout
    assert act(exposed, BLACKOUT, Authorization=f"Bearer {TOKEN}").status == 204
    assert exposed.blackout


def test_the_token_is_never_logged(exposed, caplog):
    caplog.set_level(logging.DEBUG)
    upgrade = {"Upgrade": "websocket", "Connection": "Upgrade"}
    assert (
        ask(exposed, "/feed", Sec_WebSocket_Protocol=f"token.{TOKEN.encode().hex()}", **upgrade).status == 400
    )
    with socket.create_connection(address_of(exposed)) as client:
        client.sendall(f"GET / HTTP/1.1\r\nAuthorization : Bearer {TOKEN}\r\n\r\n".encode())
        assert b" 400 " in client.recv(100)
    assert TOKEN not in caplog.text
    assert TOKEN.encode().hex() not in caplog.text


def test_on_loopback_only_loopback_hosts_are_answered(player):
    ours = ("localhost:8080", "127.0.0.1", "[::1]:1")
    foreign = ("stranger.example", "localhost.stranger.example", "a@localhost", "192.0.2.1", "")
    assert [ask(player, "/", Host=host).status for host in ours + foreign] == [200] * 3 + [403] * 5


def test_elsewhere_numbers_and_the_machines_name_are_answered_too(exposed):
    hosts = ("192.0.2.1:80", socket.gethostname(), "stranger.example")
    assert [ask(exposed, "/", Host=host).status for host in hosts] == [200, 200, 403]


@pytest.mark.parametrize("origin", ["http://stranger.example", "null", "http://127.0.0.1:1"])
def test_a_foreign_origin_is_refused(player, origin):
    assert act(player, BLACKOUT, Origin=origin).status == ask(player, "/feed", Origin=origin).status == 403
    assert not player.blackout
    assert act(player, BLACKOUT, Origin=f"http://{address_of(player)}").status == 204


def test_what_a_form_could_send_is_refused(player):
    assert act(player, BLACKOUT, Content_Type="text/plain").status == 415
    assert not player.blackout


def test_a_large_request_is_refused(player):
    padded = '{"action": "tap"}'.ljust
    assert [ask(player, "/api/actions", padded(size)).status for size in (16_000, 17_000)] == [204, 413]
    assert ask(player, "/", Cookie="x" * 9000).status == 400


def test_after_a_burst_requests_are_held_to_a_rate(player):
    access = input_of(player, WebServer)._access
    access._clock = lambda: 0.0
    assert [ask(player, "/icon.svg").status for _ in range(BURST + 1)] == [200] * BURST + [429]
    access._clock = lambda: 3 / REQUESTS_A_SECOND
    assert [ask(player, "/icon.svg").status for _ in range(4)] == [200, 200, 200, 429]


def test_silent_connections_give_way_to_new_ones(player):
    with ExitStack() as stack:
        silent = [
            stack.enter_context(socket.create_connection(address_of(player), timeout=20))
            for _ in range(server.MOST_CONNECTIONS)
        ]
        assert ask(player, "/healthz").status == 200
        assert silent[0].recv(1) == b""
        silent[1].sendall(b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n")
        assert b" 200 " in silent[1].recv(100)


def test_connections_that_have_closed_take_no_room(player):
    with socket.create_connection(address_of(player), timeout=20) as patient:
        for _ in range(server.MOST_CONNECTIONS + 1):
            ask(player, "/icon.svg")
        patient.sendall(b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n")
        assert b" 200 " in patient.recv(100)
