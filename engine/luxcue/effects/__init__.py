"""The built-in effects, and the API for users' own."""
