"""Results as charts. Each function returns a `Chart`, which `render` turns into a Plotly figure."""
