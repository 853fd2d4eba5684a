"""What each result's `.plot()` draws: a table from each kind of chart to a function.

Such a function takes the result, checks its options, and calls the chart functions that the
dashboard calls. Its keyword arguments are the options of that kind, with their defaults.
"""
