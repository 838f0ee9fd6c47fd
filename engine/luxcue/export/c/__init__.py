"""Compiles a show to one C header, for microcontrollers."""
