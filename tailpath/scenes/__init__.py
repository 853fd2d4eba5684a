"""What a chart, a slider and a table are, and their words and shown code. No Streamlit here."""
