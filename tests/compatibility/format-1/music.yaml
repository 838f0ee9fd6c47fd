# music.flac is 4 s long. It has 80 Hz and 1 kHz from 0.5 to 1.5 s, and 400 Hz and 6 kHz from 2.5 to 3.5 s.
# The ranges are flat at each end, so that this holds which bands sound, and not their exact levels.
title: Music
fps: 1
loop: true
audio: {file: music.flac, offset: -20ms, device: Speaker, volume: 50%}
rig:
  devices:
    d: {type: virtual, channels: 11}
  fixtures:
    meters: {device: d, channel: 0, count: 4, gamma: 1}
    lamp:   {device: d, channel: 4, order: rgb, gamma: 1}
    wall:   {device: d, channel: 7, grid: 2x2, gamma: 1}
timeline:
  - {target: "meters[0]", effect: solid, level: {audio: level, range: &flat [20%, 20%, 80%, 80%]}}
  - {target: "meters[1]", effect: solid, level: {audio: bass, range: *flat}}
  - {target: "meters[2]", effect: solid, level: {audio: mid, range: *flat}}
  - {target: "meters[3]", effect: solid, level: {audio: treble, range: *flat}}
  - {target: lamp, effect: solid, color: {audio: bass, range: [red, red, blue, blue], space: hsv}}
  - {target: wall, effect: spectrum, colors: white, direction: forward}
  - {target: "wall[:2]", effect: solid, color: black}
