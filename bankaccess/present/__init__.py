"""Words, charts, maps, exports and provenance that topics share. No Streamlit."""
