"""The `stage` decorator."""

import functools
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Concatenate, cast

from tierlab.cache.cacheable import Cacheable
from tierlab.cache.cached_call import CachedCall, WouldRun, hits_only
from tierlab.cache.call import Call
from tierlab.cache.errors import CachersMismatchError, EmptyCachersError, InputSignatureError, OutputSignatureError
from tierlab.cache.record import Record
from tierlab.cache.state import Lazy
from tierlab.tracing.watching import Unwatched

StageFunction = Callable[Concatenate[Record, ...], Record]


def stage(
    inputs: Sequence[str] | None = None,
    outputs: Sequence[str | Lazy] | None = None,
    cachers: Sequence[type[Cacheable] | Cacheable] | None = None,
    suppress_missing_inputs: bool = False,
) -> Callable[[Callable[..., Any]], StageFunction]:
    """Make `f(record, ...)` a stage. A call returns the record, so calls nest: `fit(read(record))`.

    `inputs` are taken from `record.state` and passed by name, and `outputs` go into it. With one of
    `cachers` for each output, the function runs only when no current result is saved.

    With `suppress_missing_inputs`, an input that no earlier stage made is left to the function's default.
    Calling a stage raises `InputSignatureError`, `OutputSignatureError` or `CachersMismatchError` if these lists do
    not fit the function.

    >>> from tierlab.cache import JsonCacher, Record, stage
    >>> @stage(outputs=["kelvin"], cachers=[JsonCacher])
    ... def convert(record):
    ...     return record.tier.temperature + 273
    >>> convert(Record(project["WP1.1a"])).state["kelvin"]
    373.0
    """
    for argument, value in (("inputs", inputs), ("outputs", outputs), ("cachers", cachers)):
        if isinstance(value, str | Lazy | Cacheable) or callable(value):
            raise TypeError(f"A stage's {argument} are a list, as in @stage(outputs=['fit'], cachers=[JsonCacher]).")

    def decorate(function: Callable[..., Any]) -> StageFunction:
        definition = Stage(function, list(inputs or ()), list(outputs or ()), cachers, suppress_missing_inputs)

        @functools.wraps(function)
        def run_stage(record: Record, /, *args: Any, **keywords: Any) -> Record:
            return definition.call(record, args, keywords)

        vars(run_stage)["_stage"] = definition
        return run_stage

    return decorate


@dataclass
class Stage:
    function: Callable[..., Any]
    inputs: list[str]
    outputs: list[str | Lazy]
    cachers: Sequence[type[Cacheable] | Cacheable] | None
    suppress_missing_inputs: bool

    def __post_init__(self) -> None:
        self.name = self.function.__name__
        arguments = list(inspect.signature(self.function).parameters.values())[1:]
        self._takes_any = any(argument.kind is argument.VAR_KEYWORD for argument in arguments)
        self._positional = [argument.name for argument in arguments if argument.kind is argument.POSITIONAL_OR_KEYWORD]
        named = [it for it in arguments if it.kind in (it.POSITIONAL_OR_KEYWORD, it.KEYWORD_ONLY)]
        self._is_required = {argument.name: argument.default is argument.empty for argument in named}

    def call(self, record: Record, args: tuple[Any, ...], keywords: dict[str, Any]) -> Record:
        if not isinstance(record, Record):
            raise TypeError(f"The stage {self.name} runs on a record, as in {self.name}(Record()), not on {record!r}.")
        self._check_cachers()
        caller = cast(Call | None, record._call)
        caller_cachers, on_read = record.stage_cachers, record.state.on_read
        try:
            with Unwatched() as outer:
                call = Call(self.function, self.cachers or (), record, outer)
                self._gather_inputs(call, args, keywords)
                record._call, record.stage_cachers = call, None
                record._stages.append(self.name)
                if self.cachers:
                    values = CachedCall(call, self.outputs, self.cachers).values(self._split)
                    if caller:
                        call.pass_on_to(caller)
            if not self.cachers:
                values = self._run_uncached(call, caller)
        finally:
            record._call, record.stage_cachers, record.state.on_read = caller, caller_cachers, on_read
        for index, output in enumerate(self.outputs):
            record.state[str(output)] = values[index]
            if self.cachers and self.cachers[index]._is_reference:
                record.state.references.add(str(output))
            else:
                record.state.references.discard(str(output))
        record._output = values[0] if len(values) == 1 else tuple(values)
        return record

    def _cache_identity(self) -> object:
        return self.inputs, [str(output) for output in self.outputs]

    def _run_uncached(self, call: Call, caller: Call | None) -> list[Any]:
        if hits_only.get():
            raise WouldRun
        values = self._split(call.run())
        with Unwatched():
            if caller:
                call.pass_on_to(caller)
            if store := call.record.manager._store():
                store.copy([path for path, track in call.side_paths.items() if track], call.record.manager.cache_path)
        return values

    def _check_cachers(self) -> None:
        if self.cachers is None:
            for output in self.outputs:
                if isinstance(output, Lazy):
                    raise OutputSignatureError(f"{output!r} is kept on disk only, so {self.name} needs cachers.")
            return
        if not self.cachers and not self.outputs:
            raise EmptyCachersError(f"The stage {self.name} has no outputs to cache. Leave out cachers=[].")
        if len(self.cachers) != len(self.outputs):
            raise CachersMismatchError(
                f"The stage {self.name} has {len(self.outputs)} outputs and {len(self.cachers)} cachers. "
                "Give one cacher for each output."
            )
        for cacher in self.cachers:
            if not issubclass(cacher if isinstance(cacher, type) else type(cacher), Cacheable):
                raise TypeError(
                    f"The stage {self.name} has {cacher!r} as a cacher. Give a Cacheable, as JsonCacher is."
                )

    def _gather_inputs(self, call: Call, args: tuple[Any, ...], keywords: dict[str, Any]) -> None:
        call.args, call.keywords = args, keywords
        given = {*keywords, *self._positional[: len(args)]}
        state = call.record.state.stored()
        for name in self.inputs:
            if name in given:
                continue
            if name in state:
                call.inputs[name] = state[name]
            elif not self.suppress_missing_inputs:
                raise KeyError(
                    f"The stage {self.name} needs the input {name!r}, and the record has only {list(state)}. "
                    "Run the stage that makes it first."
                )
        for name in (*self.inputs, *keywords):
            if name not in self._is_required and not self._takes_any:
                raise InputSignatureError(f"The stage {self.name} is given {name!r}, but has no argument of that name.")
        for name, required in self._is_required.items():
            if required and name not in given and name not in call.inputs:
                raise InputSignatureError(
                    f"The stage {self.name} has no value for its argument {name!r}. "
                    "Supply it as an input or a keyword, or give it a default."
                )

    def _split(self, returned: Any) -> list[Any]:
        if len(self.outputs) < 2:
            return [returned]
        if not isinstance(returned, tuple) or len(returned) != len(self.outputs):
            found = f"{len(returned)} values" if isinstance(returned, tuple) else f"one {type(returned).__name__}"
            raise OutputSignatureError(
                f"The stage {self.name} has {len(self.outputs)} outputs and returned {found}. "
                f"Return a tuple of {', '.join(map(str, self.outputs))}."
            )
        return list(returned)
