"""The page in a real browser."""

import re
import subprocess
import sys
import time

import numpy as np
import pytest
from playwright.sync_api import expect

import luxcue
from tests.support.browser import CHROMIUM, chromium
from tests.support.sound import tone, write_sound
from tests.support.web import RIG, TOKEN, address_of, small_show

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs chromium on the PATH")
expect.set_options(timeout=20_000)

DARK, RED, GREEN, BLUE = [0, 0, 0], [255, 0, 0], [0, 255, 0], [0, 0, 255]
BRIGHTEST = """() => {
    const canvas = document.getElementById("lights");
    const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    for (let at = 0; at < data.length; at += 4) if (data[at + 3] === 255) return [...data.slice(at, at + 3)];
    return [0, 0, 0];
}"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser, monkeypatch):
    """Fails on any error in a script, any breach of the policy, and any request to elsewhere."""
    monkeypatch.delenv("LUXCUE_WEB_TOKEN", raising=False)
    page, mishaps = browser.new_page(has_touch=True), []
    page.on("pageerror", lambda error: mishaps.append(error))
    page.on("console", lambda line: "Content Security" in line.text and mishaps.append(line.text))
    page.on("request", lambda sent: sent.url.startswith("http://127.0.0.1:") or mishaps.append(sent.url))
    yield page
    page.close()
    assert not mishaps


def until(read, wanted):
    deadline = time.monotonic() + 20
    while (got := read()) != wanted and time.monotonic() < deadline:
        time.sleep(0.02)
    assert got == wanted


def see(page, color):
    until(lambda: page.evaluate(BRIGHTEST), color)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


@pytest.mark.parametrize(("width", "height", "press"), [(1280, 800, "click"), (360, 740, "tap")])
def test_the_page_runs_a_show_and_outlives_its_player(page, width, height, press):
    page.set_viewport_size({"width": width, "height": height})
    with luxcue.Player(small_show(), sim=True, web=0) as player:
        address = address_of(player)
        page.goto(f"http://{address}/")
        expect(page.locator("#link")).to_have_text("Live")
        see(page, DARK)
        for name, color in (("GO", GREEN), ("flash", RED), ("Release all", DARK)):
            getattr(button(page, name), press)()
            see(page, color)

        chart = page.locator("#chart[aria-valuemax='100']")
        getattr(chart, press)(position={"x": 0.8 * chart.bounding_box()["width"], "y": 25})
        see(page, BLUE)
        assert 70 < player.time < 90
        for name, state in (("Pause", lambda: player.paused), ("Blackout", lambda: player.blackout)):
            getattr(button(page, name), press)()
            until(state, True)
        page.get_by_role("slider", name="Grand").fill("0.25")
        until(lambda: player.master, 0.25)
        assert page.evaluate("document.documentElement.scrollWidth") <= width

    expect(page.locator("#link")).to_have_text("Reconnecting…")
    with luxcue.Player(small_show("Second", "bang"), sim=True, web=address.port):
        getattr(button(page, "bang"), press)()
        see(page, RED)


def test_behind_a_token_names_and_faults_are_shown_as_text(page, monkeypatch):
    monkeypatch.setenv("LUXCUE_WEB_TOKEN", TOKEN)
    markup = "<img src=x onerror=alert(1)>"
    with luxcue.Player(small_show(markup, markup), sim=True, web=0) as player:
        page.goto(f"http://{address_of(player)}/")
        for token, outcome in (("not the token", "That token is wrong."), (TOKEN, "Live")):
            page.get_by_label("Token").fill(token)
            button(page, "Connect").click()
            expect(page.get_by_text(outcome, exact=True)).to_be_visible()
        button(page, markup).click()
        see(page, RED)
        player._engine._outputs.faults = lambda: {"chip": markup}
        expect(page.locator(".device.faulty")).to_have_text("chip")
        expect(page.locator("#title, #faults")).to_have_text([markup, markup])


def test_ten_thousand_clips_can_be_zoomed_into_and_told_apart(page):
    show = luxcue.Show(RIG)
    for second in range(10_000):
        show.add("rainbow", target="lamp", at=second, duration=1)
    with luxcue.Player(show, sim=True, web=0, from_=5000.5) as player:
        player.paused = True
        page.goto(f"http://{address_of(player)}/")
        chart = page.locator("#chart[aria-valuemax='10000']")
        expect(chart).to_be_visible()
        button(page, "Zoom in").click(click_count=7)
        chart.hover(position={"x": chart.bounding_box()["width"] / 2, "y": 28})
        expect(page.locator("#pointed")).to_contain_text(re.compile(r"rainbow on lamp, 1:23:(19|2\d)"))


def test_the_page_follows_a_watched_file_and_shows_its_mistakes(page, tmp_path):
    file = tmp_path / "show.yaml"

    def save(color):
        file.write_text(
            "rig: {devices: {d: {type: virtual, channels: 3}}, fixtures: {lamp: {device: d, order: rgb}}}\n"
            f"timeline: [{{target: lamp, effect: solid, color: {color}}}]\n"
        )

    save("red")
    command = [sys.executable, "-m", "luxcue", "play", file, "--sim", "--watch", "--web", "0"]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        try:
            page.goto(re.search(r"http://127\.0\.0\.1:\d+/", process.stderr.readline())[0])
            see(page, RED)
            save("bleu")
            expect(page.locator("#problems")).to_contain_text(re.compile(r"show\.yaml:2:.*bleu"))
            see(page, RED)
            save("blue")
            see(page, BLUE)
            expect(page.locator("#problems")).to_be_hidden()
        finally:
            process.terminate()
        assert process.wait() == 0


WAVEFORM = """() => {
    const canvas = document.getElementById("bars"), context = canvas.getContext("2d");
    return [0.1, 0.3, 0.6, 0.9].map((share) => {
        const {data} = context.getImageData(76 + share * (canvas.width - 76), 0, 1, canvas.height);
        return data.filter((alpha, at) => at % 4 === 3 && alpha === 255 && data[at - 1] === 0xd8).length;
    });
}"""


def test_the_timeline_draws_the_songs_waveform_and_seeks_in_it(page, tmp_path):
    samples = np.concatenate([tone(400, 25, level) for level in (0, 0.8, 0.4, 0)])
    show = luxcue.Show(RIG, audio=write_sound(tmp_path / "song.wav", samples))
    with luxcue.Player(show, sim=True, web=0, mute=True) as player:
        player.paused = True
        page.goto(f"http://{address_of(player)}/")
        until(lambda: page.evaluate(WAVEFORM), [0, 40, 20, 0])
        chart = page.locator("#chart[aria-valuemax='100']")
        chart.click(position={"x": 76 + 0.6 * (chart.bounding_box()["width"] - 76), "y": 40})
        expect(page.locator("#pointed")).to_have_text("song.wav")
        until(lambda: round(player.time), 60)
