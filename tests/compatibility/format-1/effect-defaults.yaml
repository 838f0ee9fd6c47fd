luxcue: 1
title: Every effect with its defaults
fps: 1.13
rig:
  devices:
    d: {type: virtual, channels: 72}
  fixtures:
    grid: {device: d, order: rgb, grid: 12x2, gamma: 1}
timeline:
  - {at: 0, duration: 2, target: grid, effect: solid}
  - {at: 2, duration: 2, target: grid, effect: fade}
  - {at: 4, duration: 2, target: grid, effect: blink}
  - {at: 6, duration: 2, target: grid, effect: pulse}
  - {at: 8, duration: 2, target: grid, effect: breathe}
  - {at: 10, duration: 2, target: grid, effect: mix}
  - {at: 12, duration: 2, target: grid, effect: chase}
  - {at: 14, duration: 2, target: grid, effect: comet}
  - {at: 16, duration: 2, target: grid, effect: rainbow}
  - {at: 18, duration: 2, target: grid, effect: gradient}
  - {at: 20, duration: 2, target: grid, effect: wipe}
  - {at: 22, duration: 2, target: grid, effect: wave}
  - {at: 24, duration: 2, target: grid, effect: twinkle}
  - {at: 26, duration: 2, target: grid, effect: fire}
  - {at: 28, duration: 2, target: grid, effect: noise}
  - {at: 30, duration: 2, target: grid, effect: keyframes, keys: [{at: 0.2, color: red}, {at: 0.7, color: teal, curve: ease-in}, {at: 0.9, color: blue, curve: step}, {at: 1.3, color: orange}]}
