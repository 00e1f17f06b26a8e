"""The one palette: Okabe and Ito's colours, which stay distinct under colour blindness.

No chart relies on it alone: series also differ in dash or pattern, or are labelled directly.
"""

BLUE = "#0072B2"
VERMILION = "#D55E00"
GREEN = "#009E73"
ORANGE = "#E69F00"
PURPLE = "#CC79A7"

INK = "#1B2A33"
GREY = "#55656F"
GRID = "#E3E7E8"

PLANS: tuple[tuple[str, tuple[int, ...]], ...] = (
    (GREY, (3, 4)),
    ("#B87A00", (10, 4, 3, 4)),
    (GREEN, ()),
    (BLUE, (15, 5)),
    ("#B45F8F", (16, 4, 3, 4, 3, 4)),
    ("#2E93CC", (7, 4)),
    (INK, ()),
)
"""The colour and dashes of each plan's line, and last of a meeting's "what if".

Orange, purple and sky are darkened to a contrast of 3 on white. Vermilion is the objective's.
"""


def faded(colour: str, opacity: float) -> str:
    """Return a "#RRGGBB" colour as CSS ``rgba``, with an opacity from 0 to 1."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
