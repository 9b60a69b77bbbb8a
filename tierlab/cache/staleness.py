"""Whether a cached result still stands."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from tierlab.cache.fingerprint import MEMBER, Fingerprint
from tierlab.tracing.digests import file_change
from tierlab.tracing.places import Places, shown
from tierlab.tracing.provenance import Code, Provenance
from tierlab.tracing.reads import changes

VERSION = 1
UNFINISHED = "its last run did not finish"
UNKNOWN = "nothing records how it was made"

# The counters and logs that any stage in this process was seen to add to.
known_tallies: set[str] = set()
# Each of them as a stage last left it.
_left_by_stages: dict[str, str] = {}


@dataclass
class Signature:
    """All that is known of a call before it runs. With `code` of None, only the parameters are."""

    places: Places
    tier: str
    params: dict[str, str]
    code: dict[str, str] | None = None
    inputs: dict[str, str] = field(default_factory=dict)
    state_digest: Callable[[str], str] = str
    reference: str = ""


def code_record(parts: dict[str, str], before: Fingerprint, after: Fingerprint) -> Code:
    changed = [label for label in before.parts | after.parts if before.parts.get(label) != after.parts.get(label)]
    grown = {label for label in changed if label in before.sizes and after.sizes.get(label, 0) > before.sizes[label]}
    tallies = grown | {label for label in changed if label not in before.parts and _owner(label) in grown}
    known_tallies.update(tallies)
    _left_by_stages.update({label: after.parts[label] for label in changed if label in after.parts})
    return Code(parts=parts, after={label: after.parts.get(label, "") for label in changed}, tallies=sorted(tallies))


def _owner(label: str) -> str:
    return label.partition(MEMBER)[0]


def _code_changes(then: Code, now: dict[str, str]) -> list[str]:
    parts, tallies = then["parts"], then["tallies"]
    if parts == now:
        return []
    tally_owners = {_owner(label) for label in tallies}

    def matters(label: str) -> bool:
        if now.get(label, "") in (parts.get(label, ""), then["after"].get(label)):
            return False
        if label in tallies:
            # An entry that the stage filled in, as `setdefault` does, may since have been set by the user.
            return label not in parts and now[label] != _left_by_stages.get(label)
        # Other calls and other stages keep their own counts in the same dict.
        return not (_owner(label) in tally_owners and (label in known_tallies or label not in parts))

    changed = [label for label in parts | now if matters(label)]
    # What came or went is only the consequence of an edit to something that is in both.
    edited = [label for label in changed if label in parts and label in now]
    return [label.replace(MEMBER, ".") for label in edited or changed]


def differing(then: dict[str, str], now: dict[str, str]) -> list[str]:
    return [] if then == now else [name for name in then | now if then.get(name) != now.get(name)]


def listed(names: Iterable[str]) -> str:
    names = list(dict.fromkeys(names))
    return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")


def why_stale(made: Provenance, call: Signature) -> str | None:
    """Why the result cannot stand for this call; None if it can."""
    try:
        if made["version"] != VERSION:
            return "another version of tierlab made it"
        if not made["finished"]:
            return UNFINISHED
        return _call_change(made, call) or _disk_change(made, call.places)
    except (KeyError, TypeError, ValueError, AttributeError):
        return "its sidecar is damaged"


def _call_change(made: Provenance, call: Signature) -> str | None:
    if names := differing(made["params"], call.params):
        return f"the parameter {listed(names)} changed"
    if made["uses_tier"] and made["tier"] != call.tier:
        return f"it was made for {made['tier']}"
    if call.code is None:
        return None
    if names := _code_changes(made["code"], call.code):
        return f"the code changed: {listed(names)}"
    state = {name: call.state_digest(name) for name in made["state"]}
    if names := differing(made["inputs"], call.inputs) + differing(made["state"], state):
        return f"the input {listed(names)} changed"
    folder = made["sources"]["working_folder"]
    if folder is not None and folder != call.places.shorten(os.getcwd()):
        return "it reads relative paths, and the working folder changed"
    return None


def _disk_change(made: Provenance, places: Places) -> str | None:
    if change := next(changes(made["sources"], places), None):
        return change
    for path, state in made["written"].items():
        if path not in made["untracked"] and (change := file_change(places.locate(path), state, places)):
            return f"its saved file {shown(path)} {change}"
    return None
