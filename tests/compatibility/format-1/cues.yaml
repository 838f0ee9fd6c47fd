title: Cues and lists, played by cues.jsonl
fps: 2
rig:
  devices:
    d: {type: virtual, channels: 5}
  fixtures:
    a: {device: d, channel: 0, gamma: 1}
    b: {device: d, channel: 1, gamma: 1}
    c: {device: d, channel: 2, gamma: 1}
    key: {device: d, channel: 3, gamma: 1}
    clock: {device: d, channel: 4, gamma: 1}
timeline:
  - {target: clock, effect: fade, duration: 100s}
cues:
  soft: {fade_in: 1s, fade_out: 2s, level: 80%, clips: [{target: a, effect: solid}]}
  top: {priority: 1, clips: [{target: b, effect: solid, level: 20%}]}
  late: {quantize: bar, clips: [{target: b, effect: solid}]}
  low: [{target: c, effect: solid, level: 20%}]
  high: [{target: c, effect: solid}]
cuelists:
  main:
    loop: true
    priority: 2
    steps:
      - low
      - {cue: high, up: 1s, down: 5s, follow: 2s}
      - {cue: low, fade: 1s, number: 2.5}
