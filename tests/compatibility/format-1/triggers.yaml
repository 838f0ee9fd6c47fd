title: Triggers, played by triggers.mid
fps: 2
duration: 5s
rig:
  devices:
    d: {type: virtual, channels: 9}
  fixtures:
    held: {device: d, channel: 0, gamma: 1}
    toggled: {device: d, channel: 1, gamma: 1}
    picked: {device: d, channel: 2, gamma: 1}
    listed: {device: d, channel: 3, gamma: 1}
    key: {device: d, channel: 4, gamma: 1}
    fader: {device: d, channel: 5, gamma: 1}
    bent: {device: d, channel: 6, gamma: 1}
    pressed: {device: d, channel: 7, gamma: 1}
    marked: {device: d, channel: 8, gamma: 1}
midi: {file: triggers.mid, ports: [], clock: false, timecode: false, offset: 0, device_id: 1}
timeline:
  - {target: [fader, bent, pressed], effect: solid}
cues:
  hold: [{target: held, effect: solid}]
  flip: [{target: toggled, effect: solid}]
  dim:  [{target: picked, effect: solid, level: 25%}]
  full: [{target: picked, effect: solid}]
  one:  [{target: listed, effect: solid, level: 30%}]
  two:  [{target: listed, effect: solid, level: 60%}]
  mark: [{target: marked, effect: solid}]
cuelists:
  main: [one, two]
triggers:
  - {note: 36, channel: 10, cue: hold, mode: hold, velocity: true}
  - {note: C4, cue: flip, mode: toggle}
  - {program: 0..1, cue: [dim, full]}
  - {note: C5, go: main}
  - {note: D5, back: main}
  - {note: 90..91, pixels: key, color: gray, fade_out: 1s, velocity: false}
  - {cc: 7, set: fader, range: [20%, 60%]}
  - {bend: true, set: bent}
  - {pressure: true, set: pressed}
  - {marker: Chorus, cue: mark}
  - {note: 1, release: mark}
  - {note: 2, do: blackout}
