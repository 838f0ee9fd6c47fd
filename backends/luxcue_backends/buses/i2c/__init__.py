"""I2C: changed registers are sent as the bursts that take least time, in one transaction a frame."""
