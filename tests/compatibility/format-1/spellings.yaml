Title: Every way to write a value
FPS: 10
Duration: 200ms
Loop: no
Rig:
  Devices:
    d: {type: Virtual, channels: 0x30}
  Fixtures:
    no: {device: d, order: RGB, count: 12, gamma: 1}
    12: {device: d, channel: 36, count: 12, gamma: 1}
Timeline:
  - {target: no[0], effect: Solid, colour: Dark Orange}
  - {target: no[1], effect: Solid, colour: amber}
  - {target: no[2], effect: Solid, colour: on}
  - {target: no[3], effect: Solid, colour: off}
  - {target: no[4], effect: Solid, colour: "#ff8000"}
  - {target: no[5], effect: Solid, colour: "#f80"}
  - {target: no[6], effect: Solid, colour: 001100}
  - {target: no[7], effect: Solid, colour: 274e97}
  - {target: no[8], effect: Solid, colour: 0x000080}
  - {target: no[9], effect: Solid, colour: [255, 128, 0]}
  - {target: no[10], effect: Solid, colour: rgb(1, 2, 3)}
  - {target: no[11], effect: Solid, colour: hsv(30, 100%, 50%)}
  - {target: 12[0:1], effect: fade, Fade In: 0, duration: 1.5}
  - {target: 12[1:2], effect: fade, Fade In: 0, duration: 1,5s}
  - {target: 12[2:3], effect: fade, Fade In: 0, duration: 250 MS}
  - {target: 12[3:4], effect: fade, Fade In: 0, duration: 2min}
  - {target: 12[4:5], effect: fade, Fade In: 0, duration: 1m30s}
  - {target: 12[5:6], effect: fade, Fade In: 0, duration: 1:30}
  - {target: 12[6:7], effect: fade, Fade In: 0, duration: 1:02:03.5}
  - {target: 12[7:8], effect: fade, Fade In: 0, duration: 1h}
  - {target: 12[8:9], effect: fade, Fade In: 0, duration: 2 beats}
  - {target: 12[9:10], effect: fade, Fade In: 0, duration: 1/4 beat}
  - {target: 12[10:11], effect: fade, Fade In: 0, duration: 4 bars}
  - {target: 12[11:12], effect: fade, Fade In: 0, duration: 010}
