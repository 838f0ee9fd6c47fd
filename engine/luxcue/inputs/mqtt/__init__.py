"""Several boards in step, and Home Assistant, through an MQTT broker."""
