# A band's lights, to a song: washes that pulse with the bass, a ripple for each drum hit, a fader for the colour,
# and a pixel for each key of a keyboard.
#   luxcue play --sim shows/band.yaml --midi PORT
#   luxcue play --sim shows/band.yaml --replay shows/recordings/band.jsonl
luxcue: 1
title: Band
tempo: 120
audio: music/band.ogg
loop: true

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
  - {target: washes, effect: solid, color: $tint, level: {audio: bass, range: [20%, 100%]}}
  # In the chorus, a white light steps along the washes with the melody.
  - {at: 4 bars, target: washes, effect: chase, step: 1/2 beat, level: 50%, blend: max}

cues:
  # Each hit starts a further copy, and `add` lets the ripples cross.
  hit:
    retrigger: overlap
    clips: {target: bar, effect: ripple, period: 800ms, duration: 1s, blend: add}

triggers:
  - {note: 35..59, channel: 10, cue: hit, velocity: true}
  - {cc: 1, set: $tint, range: [red, lime, blue, red], space: hsv}
  - {note: C3..C5, channel: 1, pixels: bar, color: $tint, fade_out: 300ms}
