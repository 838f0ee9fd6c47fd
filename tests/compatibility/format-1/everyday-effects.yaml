luxcue: 1
title: Bars, codes, ripples, house lights, candles and lightning
fps: 5.13
rig:
  devices:
    d: {type: virtual, channels: 63}
  fixtures:
    wall: {device: d, order: rgb, grid: 6x3, gamma: 1}
    lamps: {device: d, channel: 54, order: rgb, count: 3, gamma: 1}
timeline:
  - {at: 0, duration: 0.5, target: wall, effect: bar}
  - {at: 0.5, duration: 0.5, target: wall, effect: bar, fill: 55%, color: teal}
  - {at: 1, duration: 0.5, target: wall, effect: bar, fill: 80%, colors: [lime, yellow, red], direction: backward}
  - {at: 1.5, duration: 0.5, target: wall, effect: bar, fill: 40%, direction: up}
  - {at: 2, duration: 0.5, target: wall, effect: bar, fill: 40%, direction: down}
  - {at: 2.5, duration: 0.5, target: wall, effect: bar, fill: 60%, direction: outward}
  - {at: 3, duration: 0.5, target: wall, effect: bar, fill: 60%, direction: inward}
  - {at: 3.5, duration: 1.5, target: wall, effect: ripple}
  - {at: 5, duration: 2, target: wall, effect: ripple, color: orange, period: 700ms, width: 30%, center: 20%, center_y: 100%, loop: true}
  - {at: 7, duration: 4, target: wall, effect: random, seed: 1}
  - {at: 11, duration: 2, target: wall, effect: random, lit: 300ms..1s, dark: 1/2 beat..2 beats, fade: 400ms, colors: [red, blue], seed: 2}
  - {at: 13, duration: 1, target: wall, effect: random, lit: 500ms, dark: [0, 1s], color: red, seed: 3}
  - {at: 14, duration: 1, target: wall, effect: candle, seed: 4}
  - {at: 15, duration: 1, target: wall, effect: candle, color: red, depth: 100%, seed: 5}
  - {at: 0, duration: 8, target: "lamps[0]", effect: blink, count: 2}
  - {at: 8, duration: 8, target: "lamps[0]", effect: blink, color: red, period: 700ms, duty: 60%, count: 3, rest: 1.3s}
  - {at: 0, duration: 8, target: "lamps[1]", effect: morse}
  - {at: 8, duration: 8, target: "lamps[1]", effect: morse, text: a 1, step: 150ms, color: blue}
  - {at: 0, duration: 10, target: "lamps[2]", effect: lightning, seed: 6}
  - {at: 10, duration: 6, target: "lamps[2]", effect: lightning, color: skyblue, every: 1s..3s, burst: 2s, seed: 7}
