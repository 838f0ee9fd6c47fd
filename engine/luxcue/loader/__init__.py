"""The model of a show, and reading it from files and from Python alike."""
