"""What will be where once some renames are made, worked out before any of them is."""

from pathlib import Path


class _Place:
    def __init__(self, origin: Path | None) -> None:
        # Where that which will be here is now. None if the place will have been left.
        self.origin = origin
        self.below: dict[str, _Place] = {}


class Forecast:
    def __init__(self) -> None:
        self._top = _Place(Path())

    def origin(self, path: Path) -> Path | None:
        """Where to look now for what will then be at this absolute path."""
        place, parts = self._top, path.parts
        for depth, part in enumerate(parts):
            if part not in place.below:
                return place.origin and place.origin.joinpath(*parts[depth:])
            place = place.below[part]
        return place.origin

    def rename(self, source: Path, target: Path) -> None:
        moved = self._place(source)
        self._place(source.parent).below[source.name] = _Place(None)
        self._place(target.parent).below[target.name] = moved

    def _place(self, path: Path) -> _Place:
        place = self._top
        for part in path.parts:
            if part not in place.below:
                place.below[part] = _Place(place.origin and place.origin / part)
            place = place.below[part]
        return place
