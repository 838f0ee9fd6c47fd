"""I2C: register images go out as the cheapest bursts, in one transaction a frame."""
