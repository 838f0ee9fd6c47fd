"""From frames to buses: the frame scheduler, and a sender for each bus."""
