"""The public classes. They convert their arguments, and call the loader and the engine."""
