title: Text, digits and pictures
fps: 4
duration: 2s
rig:
  devices:
    d: {type: virtual, channels: 338}
  fixtures:
    clock:   {device: d, channel: 0, grid: 16x8, gamma: 1}
    small:   {device: d, channel: 128, grid: 2x5, gamma: 1}
    ticker:  {device: d, channel: 138, grid: 4x3, gamma: 1}
    number:  {device: d, channel: 150, count: 24, gamma: 1}
    word:    {device: d, channel: 174, count: 14, gamma: 1}
    full:    {device: d, channel: 188, count: 12, order: w, gamma: 1}
    contain: {device: d, channel: 200, grid: 3x4, order: rgb, gamma: 1}
    cover:   {device: d, channel: 236, grid: 2x4, order: rgb, gamma: 1}
    stretch: {device: d, channel: 260, grid: 3x4, order: rgb, gamma: 1}
    none:    {device: d, channel: 296, grid: 3x4, order: rgb, gamma: 1}
    movie:   {device: d, channel: 332, grid: 2x1, order: rgb, gamma: 1}
timeline:
  - {target: clock, effect: text, text: "10:47"}
  - {target: small, effect: text, text: l}
  - {target: ticker, effect: text, text: Tj, font: signs.bdf, speed: 6, color: "#333333"}
  - {target: number, effect: digits, text: -2.5}
  - {target: word, effect: digits, text: Hi, segments: gfedcba, color: "#666666"}
  - {target: "full[:8]", effect: digits, text: 10}
  - {target: [contain, cover, stretch, none, movie], effect: solid, color: "#333333"}
  - {target: contain, effect: image, file: signs.png}
  - {target: cover, effect: image, file: signs.png, fit: cover}
  - {target: stretch, effect: image, file: signs.png, fit: stretch}
  - {target: none, effect: image, file: signs.gif, fit: none}
  - {target: movie, effect: image, file: signs.gif, fit: contain}
