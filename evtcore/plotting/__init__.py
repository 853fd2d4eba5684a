"""Results as charts. Each function returns a `Chart`, which `render` turns into a Plotly figure.

The dashboard's scenes call these functions, and so does each `.plot()`, by way of `results`.
"""
