# A café's sign: a message, two pictures and the time, on four panels of 8 × 8 RGB LEDs. It needs the `pictures` extra.
# Watch it with `luxcue play --sim shows/sign.yaml`. To change the message while it plays, assign the variable
# `message`, as docs/signs.md shows.
luxcue: 1
title: Sign
loop: true
duration: 24s

rig:
  buses:
    chain: {type: spi, device: /dev/spidev0.0, speed: 8MHz, lat: 25, sclk: 24, sin: 23}
  devices:
    panels: {type: tlc59482, bus: chain, count: 48}       # twelve chips to a panel
  fixtures:
    wall: {device: panels, order: rgb, grid: 8x8, wiring: columns, tiles: 2x2}

variables:
  message: {text: Fresh coffee}
  now: {clock: "%H:%M"}

timeline:
  # Text that is wider than the sign scrolls. These 12 seconds are enough for about 28 letters.
  - {target: wall, effect: text, text: $message, color: orange, speed: 12, duration: 12s, fade_out: 500ms}

  # The sky shows through the transparent parts of the PNG.
  - {at: 12s, target: wall, effect: solid, color: midnightblue, duration: 4s}
  - {at: 12s, target: wall, effect: image, file: pictures/sun.png, duration: 4s}

  - {at: 16s, target: wall, effect: image, file: pictures/cup.gif, duration: 4s}

  # The time fits, so it stands still.
  - {at: 20s, target: wall, effect: text, text: $now, color: springgreen}
