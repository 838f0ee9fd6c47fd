# A product's status lights: one RGB LED for its state, and four LEDs for its battery.
#   luxcue play --sim shows/status-lights.yaml --control --state state.json
#   luxcue send start idle                                      # from another shell; also charging and error
#   luxcue send assign battery 40%
#   luxcue play --sim shows/status-lights.yaml --replay shows/recordings/status-lights.jsonl
luxcue: 1
title: Status lights

rig:
  buses:
    main: {type: i2c, device: /dev/i2c-1, speed: 400kHz}
  devices:
    front: {type: tca6507, bus: main, oscillator: 32kHz}
  fixtures:
    led:   {device: front, channel: 0, order: rgb, gamma: 1}
    gauge: {device: front, channel: 3, order: g, count: 4, gamma: 1}

variables:
  battery: {level: 100%}

timeline:
  - {target: gauge, effect: bar, fill: $battery}

cues:
  # Starting one of these three releases the others, in the same frame. Each begins lit, so there is no dark frame.
  booting:
    exclusive: state
    clips: {target: led, effect: blink, color: blue, period: 512ms}
  idle:
    exclusive: state
    clips: {target: led, effect: solid, color: lime}
  charging:
    exclusive: state
    clips: {target: led, effect: solid, color: yellow, level: {wave: sine, period: 2s, range: [100%, 20%]}}

  # Three flashes and a pause. The dark parts are black, so the state beneath does not show through.
  error:
    priority: 1
    clips: {target: led, effect: blink, color: red, period: 400ms, count: 3, rest: 1s}

triggers:
  - {startup: true, cue: booting}      # unless there is a saved state
