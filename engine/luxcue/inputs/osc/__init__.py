"""Open Sound Control over UDP."""
