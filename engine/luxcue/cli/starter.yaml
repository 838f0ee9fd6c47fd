# Watch this show with `luxcue play --sim FILE`. Without --sim it plays on the real chips.
luxcue: 1
title: My first show
# loop: true              # remove the first # to play until Ctrl-C

# The rig says what is wired where.
rig:
  buses:
    main: {type: i2c, device: /dev/i2c-1, speed: 400kHz}
  devices:                # the types are tca6507, tlc59108, tlc59108f, tlc59116 and tlc59482
    chip: {type: tlc59116, bus: main, address: 0x60}
  fixtures:               # a fixture names some of a device's channels
    bar:  {device: chip, channel: 0, order: rgb, count: 5}     # five RGB LEDs on OUT0 to OUT14
    lamp: {device: chip, channel: 15}                          # one white LED on OUT15

# The timeline says what plays when. Later clips lie on top of earlier ones.
# `luxcue effects` lists the effects and their parameters.
timeline:
  - {target: bar, effect: rainbow, period: 3s, duration: 5s, fade_out: 1s}
  - {at: 4s, target: bar, effect: chase, color: orange, step: 150ms, tail: 2, duration: 4s, fade_in: 1s, fade_out: 1s}
  - {target: lamp, effect: breathe, period: 2s, duration: 8s}
