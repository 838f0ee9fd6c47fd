"""From frames to buses: the frame clock, and a sender for each bus."""
