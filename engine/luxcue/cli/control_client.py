"""Talks to a player over its control socket, for `luxcue send` and `luxcue status`.

Shell scripts run these often. So this module imports very little, and reads plain command lines without Typer.
"""

import json
import os
from _socket import AF_UNIX, socket  # the `socket` module would add a tenth to the time of `luxcue send`

from luxcue.socket_paths import SERVICE_SOCKET, is_in_own_folder, own_socket

_FAILURE, _BAD_INPUT = 1, 2
_ANSWER_WAIT_S = 10


class _NoAnswer(Exception):
    pass


def run_plain(words: list[str]) -> int | None:
    """Runs `send` or `status`. Returns None if the command line asks for help, or has a mistake for Typer to report."""
    rest, values, path, as_json = iter(words[1:]), list[str](), None, False
    for word in rest:
        if word == "--":
            values += rest
        elif word == "--json":
            as_json = True
        elif word.partition("=")[0] == "--socket":
            if not (path := word.partition("=")[2] or next(rest, "")):
                return None
        elif word.startswith("--") or word == "-h":
            return None
        else:
            values.append(word)
    if words[0] == "send":
        return send_action(values, path) if values and not as_json else None
    return None if values else print_status(path, as_json=as_json)


def send_action(words: list[str], path: str | None) -> int:
    return _run({"request": "send", "words": words}, path)


def print_status(path: str | None, *, as_json: bool) -> int:
    return _run({"request": "status" if as_json else "summary"}, path)


def _run(request: dict[str, object], path: str | None) -> int:
    try:
        reply = json.loads(_ask(json.dumps(request).encode() + b"\n", path))
        if not reply["ok"]:
            return _fail(_BAD_INPUT, reply["error"])
    except _NoAnswer as error:
        return _fail(_FAILURE, str(error))
    except (ValueError, LookupError, TypeError):
        return _fail(_FAILURE, "the answer is not a player's; check the path of the socket")
    lines = [json.dumps(reply["status"], indent=2)] if "status" in reply else reply.get("lines", [])
    if lines:
        from luxcue.cli.console import print_lines, standard_streams

        try:
            with standard_streams(debug=False):
                print_lines(*"\n".join(lines).split("\n"))
        except BrokenPipeError:
            return _FAILURE
    return 0


def _fail(status: int, message: str) -> int:
    from luxcue.cli.console import print_errors

    print_errors(*message.split("\n"))
    return status


def _ask(line: bytes, path: str | None) -> bytes:
    """Without a `path`, it asks this user's player, or else the service."""
    own = own_socket()
    paths = [own, SERVICE_SOCKET] if is_in_own_folder(own) else [SERVICE_SOCKET]
    if path:
        paths = [os.path.expanduser(path)]  # noqa: PTH111 (pathlib is slow to import)
    for each in paths:
        try:
            return _exchange(line, each)
        except (FileNotFoundError, ConnectionRefusedError):
            continue
        except PermissionError:
            fix = "join the group that `ls -l` shows for it, with `sudo usermod -aG GROUP $USER`, then log in again"
            raise _NoAnswer(f"no permission to use {each}; {fix}") from None
        except OSError as error:
            raise _NoAnswer(
                f"no answer from {each}: {error.strerror or error}; see the player's log"
            ) from None
    option = f"--socket {path}" if path else "--control"
    places = path or f"{own} or {SERVICE_SOCKET}"
    raise _NoAnswer(f"no player is listening on {places}; start one with `luxcue play SHOW {option}`")


def _exchange(line: bytes, path: str) -> bytes:
    connection, answer = socket(AF_UNIX), b""
    try:
        connection.settimeout(_ANSWER_WAIT_S)
        connection.connect(path)
        connection.sendall(line)
        while not answer.endswith(b"\n"):
            if not (part := connection.recv(65_536)):
                raise _NoAnswer(f"the player on {path} stopped before it answered; see its log")
            answer += part
    finally:
        connection.close()
    return answer
