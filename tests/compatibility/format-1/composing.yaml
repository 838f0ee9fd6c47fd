# Staggers, moving values, variables, seeds, and what a second start does to a cue. composing.jsonl has the actions.
luxcue: 1
fps: 4
duration: forever
rig:
  devices:
    d: {type: virtual, channels: 74}
  fixtures:
    row:    {device: d, channel: 0, count: 4, gamma: 1}
    wall:   {device: d, channel: 4, grid: 3x3, gamma: 1}
    left:   {device: d, channel: 13, count: 3, gamma: 1}
    right:  {device: d, channel: 16, count: 3, gamma: 1}
    waves:  {device: d, channel: 19, count: 6, gamma: 1}
    colors: {device: d, channel: 25, order: rgb, count: 5, gamma: 1}
    live:   {device: d, channel: 40, count: 4, gamma: 1}
    digit:  {device: d, channel: 44, count: 14, gamma: 1}
    flames: {device: d, channel: 58, count: 3, gamma: 1}
    cued:   {device: d, channel: 61, count: 6, gamma: 1}
    mixed:  {device: d, channel: 67, count: 7, gamma: 1}

variables:
  battery: {level: 100%}
  tint:    {color: red}
  floor:   {number: 0, range: [0, 40]}
  pace:    {time: 4s}
  message: {text: "11"}
  now:     {clock: "%H:%M"}

timeline:
  - {target: row, effect: solid, duration: 3s, fade_in: 600ms, fade_out: 1s, stagger: 300ms}
  - {target: wall, effect: breathe, period: 3s, stagger: {over: 2s, direction: outward}}
  - {target: [left, right], effect: comet, length: 50%, stagger: {each: 3 beats, by: fixture, direction: backward}}
  - {target: mixed, effect: solid, stagger: {each: 500ms, direction: random}}
  - {target: "waves[0]", effect: solid, level: {wave: sine, period: 3s}}
  - {target: "waves[1]", effect: solid, level: {wave: triangle, period: 3s, range: [80%, 20%]}}
  - {target: "waves[2]", effect: solid, level: {wave: saw, period: 3s, range: [0, 100%, 50%]}}
  - {target: "waves[3]", effect: solid, level: {wave: square}}
  - {target: "waves[4]", effect: solid, level: {wave: noise}}
  - target: "waves[5]"
    effect: solid
    level: {keys: [{at: 500ms, value: 20%}, {at: 2s, value: 100%, curve: ease-in}, {at: 3s, value: 0, curve: step}], loop: true}
  - {target: "colors[0]", effect: solid, color: {wave: saw, period: 5s, range: [red, lime, blue], space: hsv}}
  - {target: "colors[1]", effect: solid, color: {keys: [{at: 0, value: red}, {at: 5s, value: blue}], space: oklab}}
  - {target: "colors[2]", effect: solid, color: $tint}
  - {target: "colors[3]", effect: solid, color: {variable: battery, range: rainbow}}
  - {target: "live[:2]", effect: bar, fill: $battery}
  - {target: "live[2]", effect: solid, level: {variable: floor, range: [0, 100%]}}
  - {target: "live[3]", effect: pulse, rise: $pace, hold: 0, fall: 0, rest: 0}
  - {target: digit, effect: digits, segments: abcdefg, text: $message, duration: 3s}
  - {target: digit, effect: digits, segments: abcdefg, text: {variable: floor, decimals: 0}, at: 3s}
  - {target: "flames[0]", effect: candle}
  - {target: "flames[1]", effect: candle, at: 1s}

cues:
  label: {target: digit, effect: digits, segments: abcdefg, text: {variable: floor, prefix: F, suffix: ""}}
  flame: {target: "flames[2]", effect: candle}
  restart: {duration: 2s, clips: &rise {target: "cued[0]", effect: pulse, rise: 10s, blend: add}}
  ignore: {duration: 2s, retrigger: ignore, clips: {<<: *rise, target: "cued[1]"}}
  extend: {duration: 2s, retrigger: extend, clips: {<<: *rise, target: "cued[2]"}}
  overlap: {duration: 2s, retrigger: overlap, clips: {<<: *rise, target: "cued[3]"}}
  one: {exclusive: state, clips: {target: "cued[4]", effect: solid}}
  other: {exclusive: state, clips: {target: "cued[5]", effect: solid}}

triggers:
  - {cc: 1, set: $tint, range: [red, lime, blue, red], space: hsv}
  - {note: C4, pixels: colors, color: $tint}
  - {note: D4, do: {action: assign, variable: message, value: Open}}
