# Fifteen seconds from dawn to night, on all five chips. Watch it with `luxcue play --sim shows/demo.yaml`.
luxcue: 1
title: Dawn to night
tempo: 120                # so a beat is half a second, and a bar two seconds

rig:
  buses:
    main:  {type: i2c, device: /dev/i2c-1, speed: 400kHz}
    chain: {type: spi, device: /dev/spidev0.0, speed: 8MHz, gpio: /dev/gpiochip0, lat: 25, sclk: 24, sin: 23}
  devices:
    matrix: {type: tlc59482, bus: chain, count: 24}       # 24 chips in a chain: 384 channels of 16 bits
    east:   {type: tlc59116, bus: main, address: 0x60}
    west:   {type: tlc59116, bus: main, address: 0x61}
    front:  {type: tlc59108, bus: main, address: 0x40}
    side:   {type: tlc59108f, bus: main, address: 0x41}
    panel:  {type: tca6507, bus: main}
  fixtures:
    wall: {device: matrix, order: rgb, grid: 16x8, serpentine: true}
    halo:                 # a ring, clockwise from the top; its sixth pixel straddles the two chips
      device: [east, west]
      order: rgb
      positions: [[5, 0], [8, 1], [10, 4], [10, 7], [8, 10], [5, 11], [2, 10], [0, 7], [0, 4], [2, 1]]
    spots:  {device: front, order: rgbw, count: 2}        # white is mixed in from the colour
    meter:  {device: side, order: a, count: 8}            # eight amber LEDs
    status: {device: panel, count: 7}                     # seven white ones
  groups:
    stage: [wall, halo]
    small: [meter, status]

sequences:
  # One bar of the dance. The timeline plays it three times.
  groove:
    duration: 1 bar
    clips:
      - {target: halo, effect: chase, color: cyan, step: 100ms, tail: 4}
      - {target: "spots[0]", effect: blink, color: deeppink, period: 2 beats}
      - {target: "spots[1]", effect: blink, color: cyan, period: 2 beats, at: 1 beat}
      - {target: meter, effect: wipe, period: 1 beat, curve: ease-out, loop: true}
      - {target: "status[::2]", effect: blink, period: 1 beat}
      - {target: "status[1::2]", effect: blink, period: 1 beat, at: 1/2 beat}

# Later clips lie on top of earlier ones.
timeline:
  # Dawn. The sky is multiplied by a rising edge, which uncovers it from the bottom.
  - {target: wall, effect: gradient, colors: sunset, direction: down, duration: 3.5s}
  - {target: wall, effect: wipe, direction: up, softness: 60%, curve: ease-out, blend: multiply, duration: 2s}
  - {target: halo, effect: fade, from: darkred, to: gold, duration: 3s, fade_in: 500ms}
  - {target: spots, effect: solid, color: 2700K, duration: 3s, fade_in: 2s}
  - {target: small, effect: wipe, duration: 3s}

  # Day. A rainbow fades in over the sky, and then rings of shadow run outward on the beat.
  - {at: 2.5s, target: wall, effect: rainbow, period: 1 bar, duration: 4.5s, fade_in: 1s}
  - {at: +1.5s, target: wall, effect: wave, direction: outward, period: 2 beats, length: 70%, blend: multiply,
     duration: 3s, fade_in: 1s}
  - {at: 3s, sequence: groove, repeat: 3}
  - {at: 5s, target: halo, effect: comet, color: magenta, direction: backward, period: 2 beats, length: 40%,
     blend: add, duration: 4s}

  # Dusk, by the fire.
  - {at: 6.5s, target: wall, effect: fire, duration: 4.5s, fade_in: 500ms}
  - {at: 8.5s, target: [halo, spots], effect: noise, colors: lava, period: 1s, duration: 2.5s, fade_in: 500ms}
  - {at: 9s, target: meter, effect: twinkle, period: 400ms, density: 70%, duration: 3s, fade_out: 1.5s}

  # Night: an aurora, with stars wherever they are the brighter.
  - {at: 10s, target: stage, effect: noise, colors: aurora, level: 80%, duration: 5s, fade_in: 1s, fade_out: 1.5s}
  - {at: 11s, target: stage, effect: twinkle, density: 12%, blend: max, duration: 4s, fade_in: 1s, fade_out: 500ms}
  - {at: 10.5s, target: spots, effect: mix, colors: [navy, teal], period: 1 bar, duration: 4.5s, fade_in: 500ms,
     fade_out: 1.5s}
  - {at: 9s, target: status, effect: breathe, period: 3s, duration: 6s}
