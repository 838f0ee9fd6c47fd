"""Live control. Each kind of input makes the same actions, and is imported only when it is used."""
