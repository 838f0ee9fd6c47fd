"""Several boards in step, through an MQTT broker."""
