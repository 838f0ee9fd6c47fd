"""Finds the inputs of an open player."""

from luxcue.inputs.setup import OnDemand


def input_of(player, kind):
    inputs = (each.input if isinstance(each, OnDemand) else each for each in player._engine._inputs)
    return next(each for each in inputs if isinstance(each, kind))
