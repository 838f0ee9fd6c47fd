"""What each line on the control socket means, and its answer."""

from luxcue.engine import Engine
from luxcue.errors import InputError, printable
from luxcue.inputs.action_json import actions_from, json_value
from luxcue.inputs.control.summary import summary_lines
from luxcue.inputs.control.words import action_from_words, refuse_a_name_alone
from luxcue.inputs.recording import is_recording
from luxcue.values.words import quote


def answer(line: bytes, engine: Engine) -> dict[str, object]:
    """The requests `send` and `summary` belong to the commands, which stay quick by leaving all the work here."""
    try:
        match value := json_value(line):
            case {"request": "status"}:
                return {"ok": True, "status": engine.status()}
            case {"request": "summary"}:
                return {"ok": True, "lines": list(map(printable, summary_lines(engine.status())))}
            case {"request": "send", "words": [name, *words]}:
                refuse_a_name_alone(name, engine.model)
                engine.do(action_from_words(name, list(map(str, words))))
            case {"request": unknown}:
                raise InputError(f'unknown request {quote(unknown)}; write {{"request": "status"}}')
            case dict() if "action" not in value and is_recording(line):
                pass  # a recording's first line
            case _:
                engine.do(*actions_from(value, engine.show.commands))
    except InputError as error:
        return refusal(str(error))
    return {"ok": True}


def refusal(reason: str) -> dict[str, object]:
    return {"ok": False, "error": reason}
