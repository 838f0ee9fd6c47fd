from luxcue_backends.buses.i2c.chip import Chip

class Driver(Chip):
    def __init__(self) -> None: ...
