# A short play in six cues. GO is the space bar, a foot switch, MIDI Show Control, or the marker "Storm" in a file.
#   luxcue play --sim shows/theatre.yaml --midi shows/midi/theatre.mid
#   luxcue play --sim shows/theatre.yaml
luxcue: 1
title: Theatre
midi: {device_id: 1}

rig:
  buses:
    main: {type: i2c, device: /dev/i2c-1, speed: 400kHz}
  devices:
    left:  {type: tlc59116, bus: main, address: 0x60}
    right: {type: tlc59116, bus: main, address: 0x61}
    front: {type: tlc59108, bus: main, address: 0x40}
  fixtures:
    sky:   {device: [left, right], order: rgb, count: 10}
    face:  {device: front, count: 4}
    house: {device: front, channel: 4, count: 4}

cues:
  house:
    - {target: house, effect: solid}
  morning:
    - {target: sky, effect: gradient, colors: [skyblue, gold]}
    - {target: face, effect: solid, level: 80%}
  storm:
    - {target: sky, effect: noise, colors: [black, slategray, navy], period: 2s}
    - {target: face, effect: solid, level: 35%}
  night:
    - {target: sky, effect: solid, color: midnightblue}
    - {target: "face[1]", effect: solid, level: 60%}
  lightning:
    priority: 1
    clips:
      - {target: sky, effect: blink, period: 400ms, duty: 20%, duration: 800ms, blend: max}

cuelists:
  play:
    - {cue: house, fade: 1s}
    - {cue: morning, up: 3s, down: 1s}
    - {cue: storm, fade: 2s, follow: 4s}
    - {cue: night, fade: 2s, number: 3.5}
    - {fade: 1s}
    - {cue: house, fade: 2s}

triggers:
  - {cc: 80, go: play}
  - {cc: 81, back: play}
  - {marker: Storm, go: play}
  - {marker: Thunder, cue: lightning}
  - {cc: 7, set: master}
