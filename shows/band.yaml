# A band's lights: a ripple for each drum hit, a fader for the colour, and a pixel for each key of a keyboard.
#   luxcue play --sim shows/band.yaml --midi PORT
#   luxcue play --sim shows/band.yaml --replay shows/recordings/band.jsonl
luxcue: 1
title: Band
tempo: 120

rig:
  buses:
    chain: {type: spi, device: /dev/spidev0.0, speed: 8MHz, lat: 25, sclk: 24, sin: 23}
  devices:
    leds: {type: tlc59482, bus: chain, count: 6}
  fixtures:
    bar:    {device: leds, channel: 0, order: rgb, count: 25}
    washes: {device: leds, channel: 75, order: rgb, count: 4}

variables:
  tint: {color: red}

timeline:
  # The washes swell one after another, a beat apart, in the fader's colour.
  - {target: washes, effect: solid, color: $tint, level: {wave: sine, period: 1 bar, range: [100%, 30%]}, stagger: 1 beat}

cues:
  # Each hit starts a further copy, and `add` lets the ripples cross.
  hit:
    retrigger: overlap
    clips: {target: bar, effect: ripple, period: 800ms, duration: 1s, blend: add}

triggers:
  - {note: 35..59, channel: 10, cue: hit, velocity: true}
  - {cc: 1, set: $tint, range: [red, lime, blue, red], space: hsv}
  - {note: C3..C5, channel: 1, pixels: bar, color: $tint, fade_out: 300ms}
