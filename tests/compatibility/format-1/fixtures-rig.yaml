luxcue: 1
devices:
  a: {type: virtual, channels: 5}
  b: {type: virtual, channels: 25}
fixtures:
  mono:   {device: a}
  across: {device: [a, b], channel: 3, order: grb, gamma: 2}
  white:  {device: b, channel: 1, order: rgbw, gamma: 1}
  amber:  {device: b, channel: 5, order: rgbwa, gamma: 1, balance: {r: 90%, g: 80%, b: 70%, w: 60%, a: 50%}}
  snake:  {device: b, channel: 10, grid: 3x2, serpentine: true, gamma: 1}
  placed: {device: b, channel: 16, positions: [[4, 0], [0, 1], [1, 2]], gamma: 1}
  strip:  {device: b, channel: 19, count: 6, gamma: 1}
groups:
  colored: [mono, across, white]
  all: [colored, amber]
