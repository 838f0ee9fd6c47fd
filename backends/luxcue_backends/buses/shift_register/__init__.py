"""Clock, data and latch lines for shift-register chains: SPI with GPIO for the last bits, or GPIO alone."""
