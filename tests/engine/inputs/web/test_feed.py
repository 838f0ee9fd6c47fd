import asyncio
import json
import struct

import aiohttp
import pytest

from luxcue.inputs.web.feed import MOST_VIEWERS
from luxcue.inputs.web.server import WebServer
from tests.support.inputs import input_of
from tests.support.web import address_of


def browse(player, visit):
    async def run():
        async with aiohttp.ClientSession() as session, asyncio.timeout(30):
            await visit(lambda: session.ws_connect(f"http://{address_of(player)}/feed", protocols=["luxcue"]))

    asyncio.run(run())


async def news(page):
    await page.send_str("next")
    kinds = []
    while isinstance(data := (await page.receive()).data, str):
        kinds.append(json.loads(data)["kind"])
    return kinds, *struct.unpack("<d3s", data)


def count_samples(player):
    samples, light = [], player._engine.light
    player._engine.light = lambda: samples.append(1) or light()
    return samples


def test_a_page_that_falls_behind_holds_up_no_other_and_gets_only_the_newest(player):
    async def visit(connect):
        slow, quick = await connect(), await connect()
        kinds, _, color = await news(slow)
        assert (kinds[0], color) == ("show", b"\0\0\0")
        for cue, wanted in (("green", b"\0\xff\0"), ("flash", b"\xff\0\0")):
            player.start(cue)
            player.wait(1)
            assert (await news(quick))[2] == wanted
        kinds, seconds, color = await news(slow)
        assert "show" not in kinds
        assert (seconds, color) == (pytest.approx(2), b"\xff\0\0")

    browse(player, visit)


def test_light_is_sampled_once_for_all_pages_and_only_when_one_asks(player):
    samples = count_samples(player)

    async def visit(connect):
        pages = [await connect() for _ in range(8)]
        await asyncio.sleep(0.1)
        assert not samples
        await asyncio.gather(*map(news, pages))
        taken = len(samples)
        await asyncio.sleep(0.1)
        assert len(samples) == taken < len(pages)

    browse(player, visit)


def test_only_so_many_pages_may_be_open(player):
    async def visit(connect):
        pages = [await connect() for _ in range(MOST_VIEWERS)]
        with pytest.raises(aiohttp.WSServerHandshakeError, match="503"):
            await connect()
        await pages[0].close()
        assert await news(await connect())

    browse(player, visit)


def test_a_long_message_closes_the_socket(player):
    async def visit(connect):
        page = await connect()
        await page.send_str("x" * 1000)
        assert (await page.receive()).data == aiohttp.WSCloseCode.MESSAGE_TOO_BIG

    browse(player, visit)


def test_the_player_closes_under_a_page_that_never_reads(player):
    async def visit(connect):
        page = await connect()
        for _ in range(1000):
            await page.send_str("next")
        player.close()
        assert not input_of(player, WebServer)._thread.is_alive()

    browse(player, visit)
