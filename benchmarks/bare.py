"""A bare Streamlit page with as many widgets as one of ours, the same charts, and no model.

benchmarks/sliders.py writes what it finds on our page to the file that this reads.
"""

import base64
import json
import os
from collections.abc import Callable
from pathlib import Path

import plotly.graph_objects as go
import streamlit as st

WIDGETS: dict[str, Callable[[str], object]] = {
    "stSlider": lambda key: st.slider(key, 0, 100, key=key),
    "stNumberInput": lambda key: st.number_input(key, key=key),
    "stSelectbox": lambda key: st.selectbox(key, ["a", "b"], key=key),
    "stButtonGroup": lambda key: st.segmented_control(key, ["a", "b"], key=key),
    "stCheckbox": lambda key: st.toggle(key, key=key),
    "stButton": lambda key: st.button(key, key=key),
    "stDownloadButton": lambda key: st.download_button(key, "x", key=key),
    "stPopover": lambda key: st.popover(key).text("x"),
    "stExpander": lambda key: st.expander(key).text("x"),
}


def main() -> None:
    page = json.loads(Path(os.environ["BARE_PAGE"]).read_text("utf-8"))
    st.set_page_config(layout="wide")
    level = st.session_state.get("stSlider0", 0)
    st.html(f'<h1 class="number">{level}</h1>')
    left, right = st.columns([1, 2])
    with left:
        for kind, count in page["widgets"].items():
            for number in range(count):
                WIDGETS[kind](f"{kind}{number}")
    with right:
        for number, chart in enumerate(page["charts"]):
            # As on our page, a slider changes every line, and leaves the bars of ages alone.
            for trace in (x for x in chart["data"] if x["type"] == "scatter"):
                trace["y"] = [y * (1 - level / 400) ** at for at, y in enumerate(trace["y"])]
            figure = go.Figure(chart["data"], chart["layout"] | {"template": {}})
            st.plotly_chart(
                figure, theme=None, key=f"chart{number}", config={"displayModeBar": False}
            )
        for drawing in page["drawings"]:
            svg = base64.b64encode(base64.b64decode(drawing) + b" " * level).decode()
            st.html(f'<img class="drawing" src="data:image/svg+xml;base64,{svg}">')


if __name__ == "__main__":
    main()
