luxcue: 1
title: Every parameter, curve, direction and palette
fps: 1.13
rig:
  devices:
    d: {type: virtual, channels: 18}
  fixtures:
    grid: {device: d, order: rgb, grid: 3x2, gamma: 1}
timeline:
  - {at: 0, duration: 2, target: grid, effect: solid, color: orange}
  - {at: 2, duration: 2, target: grid, effect: solid, colors: [red, teal, orange]}
  - {at: 4, duration: 2, target: grid, effect: fade, from: teal, to: orange}
  - {at: 6, duration: 2, target: grid, effect: blink, color: teal, period: 0.7, duty: 0.3}
  - {at: 8, duration: 2, target: grid, effect: pulse, color: orange, rise: 0.2, hold: 0.1, fall: 0.3, rest: 0.05, rest2: 0.25, curve: sine}
  - {at: 10, duration: 2, target: grid, effect: breathe, color: teal, period: 1.3, curve: ease-out}
  - {at: 12, duration: 2, target: grid, effect: mix, colors: [red, teal, orange], period: 1.7, space: oklab}
  - {at: 14, duration: 2, target: grid, effect: mix, colors: [red, teal, orange], period: 1.7, space: rgb}
  - {at: 16, duration: 2, target: grid, effect: mix, colors: [red, teal, orange], period: 1.7, space: hsv}
  - {at: 18, duration: 2, target: grid, effect: keyframes, keys: [{at: 0.2, color: red}, {at: 0.7, color: teal, curve: ease-in}, {at: 0.9, color: blue, curve: step}, {at: 1.3, color: orange}], loop: true}
  - {at: 20, duration: 2, target: grid, effect: chase, color: orange, step: 0.13, width: 2, tail: 2, direction: forward}
  - {at: 22, duration: 2, target: grid, effect: chase, color: orange, step: 0.13, width: 2, tail: 2, direction: backward}
  - {at: 24, duration: 2, target: grid, effect: chase, color: orange, step: 0.13, width: 2, tail: 2, direction: bounce}
  - {at: 26, duration: 2, target: grid, effect: comet, color: teal, period: 1.1, length: 0.5, direction: backward}
  - {at: 28, duration: 2, target: grid, effect: rainbow, period: 1.9}
  - {at: 30, duration: 2, target: grid, effect: gradient, colors: [red, teal, orange], period: 3, direction: backward}
  - {at: 32, duration: 2, target: grid, effect: gradient, colors: [red, teal, orange], period: 3, direction: down}
  - {at: 34, duration: 2, target: grid, effect: gradient, colors: [red, teal, orange], period: 3, direction: up}
  - {at: 36, duration: 2, target: grid, effect: gradient, colors: [red, teal, orange], period: 3, direction: outward}
  - {at: 38, duration: 2, target: grid, effect: gradient, colors: [red, teal, orange], period: 3, direction: inward}
  - {at: 40, duration: 2, target: grid, effect: wipe, color: orange, from: teal, period: 1.2, softness: 0.6, direction: down, curve: ease-in, loop: true}
  - {at: 42, duration: 2, target: grid, effect: wave, color: orange, period: 0.9, length: 0.8, direction: backward}
  - {at: 44, duration: 2, target: grid, effect: twinkle, color: teal, density: 0.9}
  - {at: 46, duration: 2, target: grid, effect: twinkle, colors: [red, teal, orange], period: 0.7, density: 0.8, seed: 7}
  - {at: 48, duration: 2, target: grid, effect: fire, colors: lava, period: 0.6, height: 0.8, direction: forward, seed: 3}
  - {at: 50, duration: 2, target: grid, effect: noise, colors: ocean, period: 1.4, size: 0.6, seed: 5}
  - {at: 52, duration: 2, target: grid, effect: fade, curve: linear}
  - {at: 54, duration: 2, target: grid, effect: fade, curve: ease-in}
  - {at: 56, duration: 2, target: grid, effect: fade, curve: ease-out}
  - {at: 58, duration: 2, target: grid, effect: fade, curve: ease-in-out}
  - {at: 60, duration: 2, target: grid, effect: fade, curve: sine}
  - {at: 62, duration: 2, target: grid, effect: fade, curve: exponential}
  - {at: 64, duration: 2, target: grid, effect: fade, curve: logarithmic}
  - {at: 66, duration: 2, target: grid, effect: solid, colors: rainbow}
  - {at: 68, duration: 2, target: grid, effect: solid, colors: fire}
  - {at: 70, duration: 2, target: grid, effect: solid, colors: lava}
  - {at: 72, duration: 2, target: grid, effect: solid, colors: sunset}
  - {at: 74, duration: 2, target: grid, effect: solid, colors: ocean}
  - {at: 76, duration: 2, target: grid, effect: solid, colors: ice}
  - {at: 78, duration: 2, target: grid, effect: solid, colors: forest}
  - {at: 80, duration: 2, target: grid, effect: solid, colors: aurora}
  - {at: 82, duration: 2, target: grid, effect: solid, colors: party}
  - {at: 84, duration: 2, target: grid, effect: solid, colors: pastel}
