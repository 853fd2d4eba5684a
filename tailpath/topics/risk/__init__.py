"""Return levels and the other measures of risk, on the page and in the report."""
