"""HTML files in which sliders work without the server."""
