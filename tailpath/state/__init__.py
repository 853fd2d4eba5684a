"""What a tab has chosen: its settings and their link, its sample, and the file being imported."""
