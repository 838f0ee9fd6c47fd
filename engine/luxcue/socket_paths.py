"""Where the control socket usually is. `luxcue send` imports this, so it imports almost nothing itself."""

import os

SERVICE_SOCKET = "/run/luxcue/control.sock"
"""Where the packaged service listens."""


def own_socket() -> str:
    """The socket of this user's player, in a folder of its own. A cron job has no XDG_RUNTIME_DIR, but finds it too."""
    runtime = os.environ.get("XDG_RUNTIME_DIR") or f"/run/user/{os.getuid()}"
    if os.access(runtime, os.W_OK):
        return f"{runtime}/luxcue/control.sock"
    return f"{os.environ.get('TMPDIR') or '/tmp'}/luxcue-{os.getuid()}/control.sock"


def is_in_own_folder(path: str) -> bool:
    """Another user could have made the folder in /tmp first."""
    try:
        return os.lstat(path.rpartition("/")[0]).st_uid == os.getuid()
    except OSError:
        return False
