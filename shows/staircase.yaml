# Fourteen steps that light one after another, from the end at which someone moved.
#   luxcue play --sim shows/staircase.yaml                      # keys 1 and 2 stand in for the motion sensors
#   luxcue play --sim shows/staircase.yaml --replay shows/recordings/staircase.jsonl
luxcue: 1
title: Staircase

rig:
  buses:
    main: {type: i2c, device: /dev/i2c-1, speed: 400kHz}
  devices:
    driver: {type: tlc59116, bus: main, address: 0x60}
  fixtures:
    steps: {device: driver, count: 14}      # the first is the lowest

cues:
  # With `extend`, more motion starts the minute again and leaves the steps as they are.
  # During the fade-out, it brings them back up.
  up: &walk
    duration: 1min
    retrigger: extend
    fade_in: 500ms
    fade_out: 3s
    clips: {target: steps, effect: solid, fade_in: 600ms, stagger: 200ms}
  down:
    <<: *walk
    clips: {target: steps, effect: solid, fade_in: 600ms, stagger: {each: 200ms, direction: backward}}
