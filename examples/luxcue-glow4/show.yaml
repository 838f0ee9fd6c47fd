fps: 10
rig:
  buses:
    main: {type: i2c}
  devices:
    quad: {type: glow4, bus: main, address: 0x31, brightness: 80%}
  fixtures:
    row: {device: quad, count: 4, gamma: 1}
timeline:
  - {target: row, effect: chase, step: 100ms, level: 60%, duration: 400ms}
