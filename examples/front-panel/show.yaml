# A product's front panel, for an Arduino Uno. Compile it for the sketch beside it:
#   luxcue render examples/front-panel/show.yaml -o examples/front-panel/show.h
luxcue: 1
title: Front panel
duration: forever         # so that `luxcue play --sim` stays open for the cues, which keys 1 to 3 start

rig:
  buses:
    main: {type: i2c, speed: 400kHz}
  devices:
    status: {type: tca6507, bus: main}
    meter:  {type: tlc59116, bus: main, address: 0x60}
  fixtures:
    led: {device: status, order: rgb, gamma: 1}
    bar: {device: meter, count: 16}

timeline:                 # the start-up chase: twice along the bar
  - {target: led, effect: solid, color: blue, duration: 1.28s}
  - {target: bar, effect: chase, step: 40ms, tail: 3, duration: 1.28s}

cues:
  idle:                   # the TCA6507 breathes by itself, so the processor has nothing to do
    clips: {target: led, effect: breathe, color: lime, period: 4s}
  charging:
    - {target: led, effect: solid, color: yellow}
    - {target: bar, effect: bar, fill: {wave: saw, period: 2s, range: [0%, 100%]}}
  error:                  # three flashes and a pause
    clips: {target: led, effect: blink, color: red, period: 400ms, count: 3, rest: 1s}
