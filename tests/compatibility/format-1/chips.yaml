title: Every bus and chip
fps: 2
duration: 2s
rig:
  buses:
    main: {type: i2c, device: /dev/i2c-1, speed: 400kHz, reserved: [0x50], adapter: mixed}
    wall: {type: spi, device: /dev/spidev0.0, speed: 8MHz, gpio: /dev/gpiochip0, lat: 25, sclk: 24, sin: 23}
    sign: {type: gpio, gpio: /dev/gpiochip0, lat: 17, sclk: 27, sin: 22}
    e131: {type: sacn, host: 127.0.0.1, port: 5568, universe: 2, per_universe: 3, priority: 120, sync: true}
    art:  {type: artnet, host: 127.0.0.1, universe: 0, max_fps: 30, sync: false}
    wled: {type: ddp, host: 127.0.0.1}
  devices:
    status: {type: tca6507, bus: main, oscillator: 32kHz}
    eight:  {type: tlc59108, bus: main, address: 0x41, dither: false, min_on: 0%}
    f:      {type: tlc59108f, bus: main, address: 0x42}
    left:   {type: tlc59116, bus: main, address: 0x60, rext: 470}
    panel:  {type: tlc59482, bus: wall, count: 2, brightness: 100%, rext: 2k, gsclk: {pwm: /sys/class/pwm/pwmchip0, channel: 0, frequency: 8MHz}}
    logo:   {type: tlc59482, bus: sign, auto_refresh: false, timing_reset: true, separate_latch: true}
    strip:  {type: dmx, bus: e131, channels: 6}
    fine:   {type: dmx, bus: art, channels: 2, bits: 16}
    dots:   {type: dmx, bus: wled, channels: 3}
  fixtures:
    beacons: {device: status, count: 7, gamma: 1}
    rest: {device: [eight, f, left, panel, logo, strip, fine, dots], count: 91, gamma: 1}
timeline:
  - {target: beacons, effect: solid, colors: [white, black, black]}
  - {target: rest, effect: gradient, colors: [black, white]}
