title: A sequence file, and streams that nobody sends
fps: 4
duration: 1s
rig:
  devices:
    d: {type: virtual, channels: 3}
  fixtures:
    a: {device: d, channel: 0, gamma: 1}
    b: {device: d, channel: 1, gamma: 1}
    under: {device: d, channel: 2, gamma: 1}
timeline:
  - {target: [a, b], effect: fseq, file: sources.fseq, first: 3}
  - {target: under, effect: solid, level: 40%}
  - {target: under, effect: sacn, listen: "127.0.0.1:5568", universe: 2, per_universe: 512, first: 4, timeout: 1s, multicast: false}
  - {target: under, effect: artnet, listen: 127.0.0.1, universe: 0}
  - {target: under, effect: ddp, listen: 127.0.0.1}
