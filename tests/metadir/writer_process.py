"""`python writer_process.py FOLDER VERSION STOP` says "stopped" at its STOP-th change, and waits to be killed."""

import sys

from tierlab.metadir import write_meta_based_dir


def version(number):
    """Between any two, files are changed, added and removed, at the top and in nested directories."""
    inner = {"type": "pygsti.protocols.protocol.Protocol", "name": "step", "auxfile_types": {"x": "json"}, "x": number}
    table = dict.fromkeys(["a", "maybe", "same"], "json") | {"items": "list:json", "subs": "dict:dir-serialized-object"}
    odd = number % 2
    return {
        "auxfile_types": table,
        "number": number,
        "a": ["padding" * 20_000, number, "padding" * 20_000],
        "items": [number] * (2 - odd),
        "maybe": number if odd else None,
        "subs": {"both": inner, "odd" if odd else "even": inner},
        "same": 0,
    }


def stop_at(stop):
    def count(event, _arguments):
        nonlocal stop
        if event in ("os.rename", "os.remove", "os.link"):
            stop -= 1
            if stop == -1:
                print("stopped", flush=True)
                sys.stdin.read()

    sys.addaudithook(count)


if __name__ == "__main__":
    folder, number, stop = sys.argv[1], int(sys.argv[2]), sys.argv[3]
    if stop == "repeat":
        for _ in range(15):
            write_meta_based_dir(folder, version(number))
            number += 1
    else:
        stop_at(int(stop))
        write_meta_based_dir(folder, version(number))
