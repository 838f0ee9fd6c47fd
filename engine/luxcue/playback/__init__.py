"""A show as it is being played: what has been done to it so far, and the light that follows."""
