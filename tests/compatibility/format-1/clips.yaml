title: Clips and sequences
fps: 4
tempo: 60
loop: true
duration: 4s
x-base: &base {effect: solid, level: 60%}
rig:
  devices:
    d: {type: virtual, channels: 7}
  fixtures:
    over: {device: d, channel: 0, gamma: 1}
    add: {device: d, channel: 1, gamma: 1}
    max: {device: d, channel: 2, gamma: 1}
    multiply: {device: d, channel: 3, gamma: 1}
    fades: {device: d, channel: 4, gamma: 1}
    knocks: {device: d, channel: 5, gamma: 1}
    forever: {device: d, channel: 6, gamma: 1}
sequences:
  knock:
    duration: 1 beat
    clips:
      - {effect: fade, from: white, to: black, duration: 1/2 beat}
  twice:
    - {sequence: knock, repeat: 2}
timeline:
  - {<<: *base, target: [over, add, max, multiply], offload: never}
  - {target: over, effect: fade, duration: 2s, at: 1s, offload: prefer, tolerance: 10%, sync: true}
  - {target: add, effect: fade, duration: 2s, at: +0s, blend: add}
  - {target: max, effect: fade, duration: 2s, at: 1s, blend: max}
  - {target: multiply, effect: fade, duration: 2s, at: 1s, blend: multiply}
  - {target: fades, effect: solid, level: 0.8, at: +500ms, fade_in: 1s, fade_out: 2s}
  - {sequence: twice, target: knocks, at: 1 beat}
  - {sequence: knock, target: forever, repeat: forever, duration: 2.25s}
