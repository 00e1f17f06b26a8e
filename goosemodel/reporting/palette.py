"""The one palette: Okabe and Ito's colours, which stay distinct under colour blindness.

No chart relies on it alone: series also differ in dash or pattern, or are labelled directly.
"""

BLUE = "#0072B2"
VERMILION = "#D55E00"
GREEN = "#009E73"
ORANGE = "#E69F00"
SKY = "#56B4E9"
PURPLE = "#CC79A7"

PLANS = (
    ("#55656F", "dot"),
    (ORANGE, "dashdot"),
    (GREEN, "solid"),
    (BLUE, "longdash"),
    (PURPLE, "longdashdot"),
    (SKY, "4px,3px"),
)
"""The colour and dash of each plan's line. Vermilion is kept for the objective."""

INK = "#1B2A33"
GREY = "#55656F"
GRID = "#E3E7E8"


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
