"""What a test may lack on one system or another."""

import ctypes
import os

import pytest

UNDER_WINE = os.name == "nt" and hasattr(ctypes.windll.ntdll, "wine_get_version")

windows_only = pytest.mark.skipif(os.name != "nt", reason="only Windows refuses to rename what is in use")


def make_link(path, target):
    """A symbolic link, or else the test is skipped."""
    if UNDER_WINE:
        pytest.skip("Wine makes no symbolic links")
    try:
        path.symlink_to(target, target_is_directory=not (path.parent / target).is_file())
    except OSError as error:
        if getattr(error, "winerror", None) != 1314:
            raise
        pytest.skip("this Windows account may not make symbolic links")
