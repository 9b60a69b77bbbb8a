"""Dicts and objects saved as folders that pyGSTi reads and writes too: see docs/meta-directories.md."""

from tierlab.metadir.formats import Unread
from tierlab.metadir.loose import read_json_or_pkl_files_to_dict, write_dict_to_json_or_pkl_files
from tierlab.metadir.reader import QUICK_LOAD_MAX_SIZE, load_meta_based_dir
from tierlab.metadir.writer import write_meta_based_dir, write_obj_to_meta_based_dir

__all__ = [
    "QUICK_LOAD_MAX_SIZE",
    "Unread",
    "load_meta_based_dir",
    "read_json_or_pkl_files_to_dict",
    "write_dict_to_json_or_pkl_files",
    "write_meta_based_dir",
    "write_obj_to_meta_based_dir",
]
