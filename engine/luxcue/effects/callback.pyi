from collections.abc import Collection
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from luxcue.effects.kernel import Kernel
from luxcue.errors import Error

class _Picture(Protocol):
    arguments: dict[str, Any]
    def __call__(self, t: float) -> NDArray[np.float32]: ...
    def failure(self, cause: str) -> Error: ...

class CallbackKernel(Kernel):
    def __init__(self, picture: _Picture, periods: Collection[str] = (), has_state: bool = False) -> None: ...
