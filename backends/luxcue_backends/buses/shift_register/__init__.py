"""Clock, data and latch lines for shift-register chains: over SPI with a GPIO tail, or GPIO alone."""
