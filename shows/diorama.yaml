# A model village, in which a day and a night take four minutes.
#   luxcue play --sim shows/diorama.yaml                        # key 1 stands in for the storm's button
#   luxcue play --sim shows/diorama.yaml --replay shows/recordings/diorama.jsonl
luxcue: 1
title: Diorama
loop: true
duration: 4min

rig:
  buses:
    main: {type: i2c, device: /dev/i2c-1, speed: 400kHz}
  devices:
    town:  {type: tlc59108, bus: main, address: 0x40}
    hill:  {type: tlc59108, bus: main, address: 0x41}
  fixtures:
    houses: {device: town, count: 8, tint: 2700K}
    chapel: {device: hill, channel: 0, tint: orange}
    tavern: {device: hill, channel: 1, tint: orange}
    welder: {device: hill, channel: 2, tint: lightblue}
    sky:    {device: hill, channel: 4, count: 4}

# The random effects have no `duration`, so they span the loop. They run on across it, and no two passes are alike.
timeline:
  - {target: houses, effect: random, lit: 20s..90s, dark: 10s..1min, fade: 300ms}
  - {target: chapel, effect: candle}
  - {target: tavern, effect: candle}
  - {target: welder, effect: lightning, every: 5s..15s, burst: 3s}
  - target: sky
    effect: solid
    level:
      keys:
        - {at: 0, value: 10%}
        - {at: 30s, value: 100%, curve: ease-in-out}
        - {at: 2min, value: 100%}
        - {at: 2min 30s, value: 10%, curve: ease-in-out}

cues:
  # The sky darkens and flashes. Pressing the button again makes the storm last longer.
  storm:
    duration: 20s
    retrigger: extend
    fade_in: 1s
    fade_out: 4s
    clips: {target: sky, effect: lightning, every: 2s..5s}

triggers:
  - {gpio: 17, cue: storm}      # a push button between line 17 and ground
