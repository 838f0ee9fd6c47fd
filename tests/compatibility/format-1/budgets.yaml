title: Current budgets
fps: 1
rig:
  budget: 50mA
  devices:
    a: {type: virtual, channels: 2, current: 20mA, budget: 30mA}
    b: {type: virtual, channels: 1, current: 50mA}
  fixtures:
    pair: {device: a, count: 2, gamma: 1}
    one:  {device: b, gamma: 1}
timeline:
  - {target: pair, effect: solid, level: 50%, duration: 1}
  - {target: pair, effect: solid, at: 1, duration: 2}
  - {target: one, effect: solid, at: 2, duration: 1}
