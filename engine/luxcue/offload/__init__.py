"""The planner: gives each chip the work that it can do alone. What is left is streamed."""
