from typing import TypeAlias

CURVES: tuple[str, ...]
Curve: TypeAlias = str

def ease(curve: str | None, progress: float) -> float: ...
