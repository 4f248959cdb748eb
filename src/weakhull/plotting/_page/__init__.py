"""The interactive page: one HTML file, with Plotly and all data inside."""
