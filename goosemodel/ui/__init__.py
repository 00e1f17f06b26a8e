"""The web app. Nothing else in the package imports Streamlit."""
