# A pad controller or a drum machine on channel 10, with General MIDI's drum notes.
#   luxcue play --sim shows/drum-pad.yaml --midi shows/midi/drum-pad.mid
#   luxcue play --sim shows/drum-pad.yaml --midi PORT
luxcue: 1
title: Drum pad

rig:
  buses:
    main: {type: i2c, device: /dev/i2c-1, speed: 400kHz}
  devices:
    a: {type: tlc59116, bus: main, address: 0x60}
    b: {type: tlc59116, bus: main, address: 0x61}
    c: {type: tlc59116, bus: main, address: 0x62}
    d: {type: tlc59108, bus: main, address: 0x40}
  fixtures:
    riser: {device: [a, b, c], order: rgb, count: 16}
    hats:  {device: d, count: 8}

cues:
  # A hit is over when its clip is, so these need no release.
  kick:
    - {target: "riser[4:12]", effect: fade, from: red, to: black, duration: 300ms, blend: add}
  snare:
    - {target: ["riser[:4]", "riser[12:]"], effect: fade, from: white, to: black, duration: 200ms, blend: add}
  hat:
    - {target: hats, effect: fade, from: white, to: black, duration: 120ms}
  crash:
    fade_out: 600ms
    clips:
      - {target: riser, effect: twinkle, color: gold, period: 200ms, density: 60%, blend: max}
  groove:
    quantize: bar
    priority: -1
    clips:
      - {target: riser, effect: chase, color: blue, step: 1/4 beat, tail: 5}

triggers:
  - {note: 36, channel: 10, cue: kick, velocity: true}
  - {note: 38, channel: 10, cue: snare, velocity: true}
  - {note: 42, channel: 10, cue: hat, velocity: true}
  - {note: 49, channel: 10, cue: crash, mode: hold}
  - {note: 56, channel: 10, cue: groove, mode: toggle}
  - {note: 37, channel: 10, do: tap}
  - {cc: 1, set: groove.color, range: [blue, magenta]}
  - {cc: 7, set: master}
