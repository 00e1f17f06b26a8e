"""The tables that come with the app: templates, examples and published figures."""

from importlib import resources


def example_file(name: str) -> bytes:
    return resources.files(__package__).joinpath(name).read_bytes()
