"""TLC59108, TLC59108F and TLC59116: 8-bit PWM with group dimming, blinking and addressing."""
