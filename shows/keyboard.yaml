# A pixel above each key of a four-octave keyboard. The sustain pedal holds them, and a program picks the backdrop.
#   luxcue play --sim shows/keyboard.yaml --midi shows/midi/keyboard.mid
#   luxcue play --sim shows/keyboard.yaml --midi PORT
luxcue: 1
title: Keyboard

rig:
  buses:
    chain: {type: spi, device: /dev/spidev0.0, speed: 8MHz, gpio: /dev/gpiochip0, lat: 25, sclk: 24, sin: 23}
  devices:
    strip: {type: tlc59482, bus: chain, count: 12}
  fixtures:
    keys:  {device: strip, order: rgb, count: 49}
    stand: {device: strip, channel: 147, order: rgb, count: 15}

cues:
  sea:
    fade_in: 1s
    fade_out: 1s
    clips:
      - {target: stand, effect: comet, color: teal, period: 1 bar, length: 40%}
  embers:
    fade_in: 1s
    fade_out: 1s
    clips:
      - {target: stand, effect: noise, colors: lava}

triggers:
  - {note: C2..B3, pixels: "keys[:24]", color: deepskyblue, fade_out: 800ms}
  - {note: C4..C6, pixels: "keys[24:]", color: gold, fade_out: 400ms}
  - {program: 0..1, cue: [sea, embers]}
  - {cc: 1, set: sea.length, range: [10%, 100%]}
  - {pressure: true, set: stand, range: [50%, 100%]}
  - {bend: true, set: speed}
  - {cc: 7, set: master}
