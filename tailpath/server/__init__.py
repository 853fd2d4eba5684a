"""What runs beside the pages: sessions, frames of a drag, routes, studies and clean-up."""
