"""A show's light as files and pictures."""
