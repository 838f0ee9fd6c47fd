"""A show with something for each kind of Home Assistant's entities."""

SHOW = """\
title: Hall
rig:
  devices: {d: {type: virtual, channels: 1}}
  fixtures: {lamp: {device: d, gamma: 1}}
variables:
  battery: {level: 80%}
  tint:    {color: "#804000"}
  floor:   {number: 3, range: [0, 9]}
  heat:    {number: -2.5}
  pace:    {time: 2 beats}
  delay:   {time: 500ms, range: [100ms, 2s]}
  message: {text: Hello}
  year:    {clock: "%Y"}
cues:
  base:  {priority: -1, clips: {target: lamp, effect: solid}}
  calm:  {target: lamp, effect: solid}
  party: {target: lamp, effect: solid}
  "café #1/{{ 2 + 2 }}": {target: lamp, effect: solid}
cuelists:
  main: [calm, base]
"""
ODD_CUE = "café #1/{{ 2 + 2 }}"
WITHOUT_PARTY = SHOW.replace("  party: {target: lamp, effect: solid}\n", "")
WITHOUT_HEAT = WITHOUT_PARTY.replace("  heat:    {number: -2.5}\n", "")
