"""How widely a share can vary, and the spread to assume when only a mean is given."""

import math

from goosemodel.fields import plain


def largest_variance(mean: float) -> float:
    """A share between 0 and 1 cannot vary more than this about its mean."""
    return mean * (1 - mean)


def assumed_sd(mean: float, preset_mean: float, preset_sd: float, *, is_share: bool) -> float:
    """Keep the preset's coefficient of variation, up to half a share's largest variance."""
    sd = preset_sd * (mean / preset_mean)
    return min(sd, math.sqrt(largest_variance(mean) / 2)) if is_share else sd


def check_spread(mean: float, sd: float, se: float = 0, ceiling: float = 1) -> None:
    """Refuse a spread that no share can have. Yearly swing and doubt draw on the same room."""
    room = max(mean * (ceiling - mean), 0)
    about = f"With a mean of {_both(mean, '%')}"
    if sd > 0 and sd**2 >= room:
        raise ValueError(_impossible("yearly swing (sd)", sd, about, room))
    if se > 0 and se**2 >= room - sd**2:
        about += f" and a yearly swing of {_both(sd, ' points')}"
        raise ValueError(_impossible("doubt (se)", se, about, room - sd**2))


def _impossible(what: str, value: float, about: str, room: float) -> str:
    # Rounded down, so that the figure we name is itself accepted.
    largest = max(math.ceil(math.sqrt(room) * 10_000 - 1e-6) - 1, 0) / 10_000
    return (
        f"A {what} of {_both(value, ' points')} is impossible. {about}, the largest possible is "
        f"{_both(largest, ' points')}. Lower it, or move the mean away from 0 and 100%."
    )


def _both(share: float, unit: str) -> str:
    """Files hold shares and the page shows percentages, so a message for both gives both."""
    share = float(f"{share:.6g}")
    return f"{plain(share)} ({plain(share * 100)}{unit})"
