"""The shared state, on boards that have triggers for start-up, GPIO lines or the calendar."""

import luxcue
from tests.support.boards import close


def test_a_shared_state_from_before_an_edge_of_a_span_does_not_undo_the_span(network):
    """The state comes 20 s late."""
    triggers = [
        {"during": ["22:00", "6:00"], "set": "master", "range": [1, 0.2]},
        {"time": "22:00", "cue": "rise"},
    ]

    network.boot(date="2026-06-21 21:59:50", triggers=triggers).handle("start", cue="flash")
    network.run(1)
    network.boards.clear()
    network.run(19)
    board = network.boot(date="2026-06-21 22:00:10", triggers=triggers)
    network.run(1)
    assert (board.player.cues, board.player.master) == (("flash", "rise"), 0.2)


def test_a_cue_that_a_shared_state_has_from_inside_a_span_ends_with_that_span(network):
    triggers = [{"during": ["21:00", "22:00"], "cue": "flash"}]
    network.boot(date="2026-06-21 21:59:50", triggers=triggers)
    network.run(1)
    network.boards.clear()
    network.run(19)
    board = network.boot(date="2026-06-21 22:00:10", triggers=triggers)
    network.run(1)
    assert (board.player.cues, board.player.time) == ((), close(21))


def test_a_board_with_triggers_of_its_own_takes_a_state_only_from_a_running_board(network):
    first = network.boot()
    first.handle("start", cue="flash")
    network.run(1)
    late = network.boot(connect=False, triggers=[{"startup": True, "cue": "rise"}, {"gpio": 17, "do": "tap"}])
    late.peer.handle_state(network.states[-1], retained=True)
    late.player.do(luxcue.Action("gpio", line=17, on=False, edge=False))
    late.player.do(luxcue.Action("gpio", line=17, on=False, edge=False))
    network.run(1)
    assert late.player.cues == ("rise",)
    late.is_connected = True
    late.peer.connected()
    network.run(1)
    assert late.player.cues == first.player.cues == ("flash",)


def test_one_boards_spans_are_not_anothers(network):
    first = network.boot(triggers=[{"during": ["0:00", "24:00"], "cue": "flash"}])
    network.run(1)
    second = network.boot()
    network.run(1)
    assert first.player.cues == second.player.cues == ("flash",)
