title: Fixtures, groups and slices
fps: 1
duration: 3s
rig: fixtures-rig.yaml
timeline:
  - {target: all, effect: solid, color: [204, 102, 51], duration: 1}
  - {target: all, effect: solid, color: [51, 204, 153], at: 1, duration: 1}
  - {target: snake, effect: gradient, colors: [black, white]}
  - {target: placed, effect: gradient, colors: [black, white]}
  - {target: "strip[1:3]", effect: solid, duration: 1}
  - {target: ["strip[-1]", "strip[::2]"], effect: solid, colors: ["#333", "#666", "#999", "#ccc"], at: 1, duration: 1}
  - {target: "strip[::-1]", effect: chase, step: 1s, at: 2}
