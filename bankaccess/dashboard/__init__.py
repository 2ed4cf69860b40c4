"""Streamlit's state, the shared controls and the map."""
