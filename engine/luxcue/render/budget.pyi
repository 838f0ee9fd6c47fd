from luxcue.model.rig import Rig
from luxcue.values.light import Light

class Budget:
    @staticmethod
    def of(rig: Rig) -> Budget | None: ...
    def factors(self, light: Light) -> list[float]: ...
