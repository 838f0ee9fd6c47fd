"""All that a bus or a chip needs from the engine, besides `errors` and `values`."""
