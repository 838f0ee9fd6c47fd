# Fourteen steps that light one after another, from the end at which someone moved.
#   luxcue play shows/staircase.yaml --state state.json --mqtt mqtt://127.0.0.1 --home-assistant
#   luxcue play --sim shows/staircase.yaml --date "2026-12-21 22:59" --control
#   luxcue send gpio 17 on                                      # from another shell, in place of the lower sensor
#   luxcue play --sim shows/staircase.yaml --replay shows/recordings/staircase.jsonl
luxcue: 1
title: Staircase
location: {latitude: 51.48, longitude: 0, timezone: Europe/London}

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

triggers:
  # A motion sensor's output is high while it sees motion.
  - {gpio: 17, active: high, between: [sunset, sunrise], cue: up}
  - {gpio: 27, active: high, between: [sunset, sunrise], cue: down}
  - {during: ["23:00", sunrise], set: master, range: [100%, 20%]}
