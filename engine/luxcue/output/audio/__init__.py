"""Plays a show's soundtrack in step with its light."""
