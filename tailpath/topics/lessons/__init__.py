"""The lessons of `/learn`. Their words are in `assets/lessons.toml`."""
