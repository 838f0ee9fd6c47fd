# Triggers for start-up, GPIO lines and the calendar. The recording starts on Friday 15 March 2019, when the US Naval
# Observatory has the sun up from 06:18 to 18:01 at this place. Each cue lights a channel of its own.
luxcue: 1
title: House
fps: 4
location: {latitude: 60, longitude: 0, timezone: UTC}

rig:
  devices:
    d: {type: virtual, channels: 8}
  fixtures:
    bar: {device: d, count: 8, gamma: 1}

variables:
  glow: {level: 50%}
  tint: {color: white}

cues:
  boot:    {target: "bar[0]", effect: solid}
  bell:    {target: "bar[1]", effect: solid}
  door:    {target: "bar[2]", effect: solid}
  evening: {target: "bar[3]", effect: solid}
  chime:   {target: "bar[4]", effect: solid}
  never:   {target: "bar[5]", effect: solid}
  first:   {target: "bar[6]", effect: solid, level: $glow}
  second:  {target: "bar[7]", effect: solid, color: $tint}

cuelists:
  main: [{cue: first, follow: 1s}, second]

triggers:
  - {startup: true, cue: boot}
  - {gpio: 17, cue: bell, mode: toggle, between: [sunset, sunrise]}
  - {gpio: 4, chip: /dev/gpiochip1, pull: none, active: low, debounce: 20ms, cue: door, mode: hold}
  - {during: [sunset-30min, "23:30"], cue: evening}
  - {during: ["23:00", dawn], set: master, range: [100%, 25%]}
  - {time: "22:00", days: [mon..fri], dates: 12-01..03-31, cue: chime, mode: toggle}
  - {time: dusk+1h, days: [sat, sun], cue: never}
