# The set_pixels action, replayed from set-pixels.jsonl over a steady background.
luxcue: 1
fps: 4
rig:
  devices:
    d: {type: virtual, channels: 12}
  fixtures:
    bar: {device: d, order: rgb, count: 4, gamma: 1}
timeline:
  - {target: bar, effect: solid, level: 20%}
cues:
  blue: [{target: bar, effect: solid, color: blue}]
triggers:
  - {note: 60, do: {action: set_pixels, target: bar, values: [1, 50%, 0], fade: 1s}}
