"""Printing text that others wrote, which a terminal must show and not obey."""

import re

import click

# Control characters but for the tab and the new line, and what stands for the bytes of a name that is not UTF-8.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def printable(text: str) -> str:
    """With each such character as Python would write it, such as `\\x1b`."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def echo(text: str, err: bool = False) -> None:
    click.echo(printable(text), err=err)
