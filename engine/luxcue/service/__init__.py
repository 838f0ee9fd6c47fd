"""Playing unattended: the state file, playlists, reloading, signals and systemd."""
