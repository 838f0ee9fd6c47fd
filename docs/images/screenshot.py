"""Takes the picture of the web page. Run it with `make pictures`, with Chromium installed."""

from io import BytesIO
from pathlib import Path

from PIL import Image

import luxcue
from tests.support.browser import chromium
from tests.support.web import address_of

HERE = Path(__file__).parent

show = luxcue.load(HERE.parent.parent / "shows" / "demo.yaml")
for name, color in {"warm": "2700K", "ocean": "teal", "ember": "red"}.items():
    show.add_cue(name, [{"target": "spots", "effect": "solid", "color": color}])
show.add_cuelist("evening", ["warm", "ocean", "ember"])

with chromium() as browser, luxcue.Player(show, sim=True, web=0, from_=1) as player:
    page = browser.new_page(viewport={"width": 1200, "height": 860})
    page.goto(f"http://{address_of(player)}/")
    player.go()
    player.start("ember")
    page.get_by_text("0:03.").wait_for()
    page.wait_for_timeout(500)
    picture = Image.open(BytesIO(page.screenshot()))
picture.convert("RGB").save(HERE / "web.webp", quality=80)
