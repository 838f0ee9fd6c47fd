"""The control socket, which `luxcue send` and `luxcue status` use."""
