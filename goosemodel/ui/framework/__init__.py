"""What every page stands on: the visitor's state, controls, jobs and Streamlit's internals."""
