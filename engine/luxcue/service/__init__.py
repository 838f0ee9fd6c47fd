"""Playing unattended: playlists, reloading, signals and systemd."""
