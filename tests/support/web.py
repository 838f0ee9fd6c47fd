"""A small show, and a client for a player that serves it on 127.0.0.1."""

import json
from contextlib import closing
from http.client import HTTPConnection
from typing import NamedTuple

import luxcue
from luxcue.inputs.web.server import WebServer
from tests.support.inputs import input_of

TOKEN = "0123456789abcdef-Secret"
RIG = {
    "buses": {"main": {"type": "i2c", "device": "/dev/i2c-1", "speed": "400kHz"}},
    "devices": {"chip": {"type": "tlc59108", "bus": "main", "address": 0x40}},
    "fixtures": {"lamp": {"device": "chip", "order": "rgb", "count": 1, "gamma": 1}},
    "groups": {"stage": ["lamp"]},
}


def small_show(title="Small", cue="flash"):
    """Dark for 50 s, then blue until 100 s. The cue is red."""
    show = luxcue.Show(RIG, title=title, duration=100)
    show.add("solid", target="lamp", color="blue", at=50, duration=50)
    show.add_cue(cue, [{"target": "lamp", "effect": "solid", "color": "red"}])
    show.add_cue("green", [{"target": "lamp", "effect": "solid", "color": "lime"}])
    show.add_cuelist("acts", ["green", cue])
    return show


def address_of(player):
    return input_of(player, WebServer).address


class Answer(NamedTuple):
    status: int
    headers: dict
    text: str

    @property
    def json(self):
        return json.loads(self.text)


def ask(player, path, body=None, **headers):
    with closing(HTTPConnection(*address_of(player), timeout=20)) as connection:
        headers = {"Content-Type": "application/json"} | {k.replace("_", "-"): v for k, v in headers.items()}
        connection.request("GET" if body is None else "POST", path, body, headers)
        response = connection.getresponse()
        return Answer(response.status, dict(response.headers), response.read().decode())


def act(player, fields, **headers):
    return ask(player, "/api/actions", json.dumps(fields), **headers)
