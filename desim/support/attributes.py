"""An assignment to a public attribute either takes effect or is refused. These are the two ways."""

from inspect import signature
from typing import Any, Generic, TypeVar

T = TypeVar("T")
_NOTHING = object()


class Once(Generic[T]):
    """An attribute that can be read but not assigned. Its owner keeps the value under `_name`."""

    def __init__(self, way_out: str):
        self.way_out, self.__doc__ = way_out, None

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, thing: Any, owner: type | None = None) -> T:
        if thing is None:
            return self  # type: ignore[return-value]
        if not hasattr(thing, f"_{self.name}"):
            raise AttributeError(f"A {type(thing).__name__} has no {self.name}. {self.way_out}")
        return getattr(thing, f"_{self.name}")  # type: ignore[no-any-return]

    def __set__(self, thing: Any, value: T) -> None:
        kind = type(thing).__name__
        raise AttributeError(f"Cannot set this {kind}'s {self.name} to {value!r}. {self.way_out}")


class Rebuilt:
    """Assigning to one of the constructor's arguments builds the object again, with every check.

    A subclass written outside the library is left to manage its own attributes.
    """

    def _with(self, name: str, value: Any) -> dict[str, Any] | None:
        """The arguments after that assignment; None if `name` is worked out from the others."""
        arguments = {one: getattr(self, one, None) for one in signature(type(self)).parameters}
        return arguments | {name: value} if name in arguments else None

    def _has_own(self, name: str) -> bool:
        return getattr(self, name, _NOTHING) is not getattr(type(self), name, _NOTHING)

    def __setattr__(self, name: str, value: Any) -> None:
        is_ours = type(self).__module__.startswith("desim.")
        if not is_ours or name.startswith("_") or not self._has_own(name):
            object.__setattr__(self, name, value)
        elif arguments := self._with(name, value):
            vars(self).update(vars(type(self)(**arguments)))
        else:
            raise AttributeError(
                f"Cannot set {name} to {value!r}: it follows from the arguments of {self!r}. "
                "Set one of those."
            )
