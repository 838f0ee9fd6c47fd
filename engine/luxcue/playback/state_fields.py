"""The types of the numbers in a `PlaybackState`. Their bounds are checked when a state is read from outside."""

from typing import Annotated

from pydantic import Field

IS_TIME = "time"
"""Marks seconds or beats that count up or down as the show plays."""

Elapsed = Annotated[float, Field(ge=-1e11, le=1e11), IS_TIME]
Length = Annotated[float, Field(ge=0, le=1e14)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Count = Annotated[int, Field(ge=0, lt=2**53)]
Rate = Annotated[float, Field(ge=0, le=100)]
