"""A session: one rsl process, with its bindings."""

import contextlib
import logging
import os
import threading
import weakref
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Self

from ._commands import Commands
from ._connection import Connection, Message
from ._decode import decode
from ._encode import Encoder
from ._errors import exception, warn
from ._values import Origin, Plot, Tree, Value

# For these parameters, and for every option, a string is a string and not code.
_TEXT_PARAMETERS: frozenset[str] = frozenset(
    ("path", "name", "text", "definition", "message")
)
_CODE_OPTIONS: frozenset[str] = frozenset(("x", "y", "bits", "mod", "multiplicity"))
_FORMS: tuple[str, ...] = ("tree", "token", "svg")

_log: logging.Logger = logging.getLogger("rsl")


class Session(Commands):
    """Every command is a method. The options are the flags of `rsl` with their names.

    `progress` is called with the solver's stage now and then. An interrupt, a limit
    or a crash of the solver costs only the running call: all bindings stay. The
    process ends with `close`, a `with` block, the session object, or Python.
    """

    def __init__(
        self,
        *,
        threads: int | None = None,
        seed: int | None = None,
        certify: bool = False,
        timeout: float | str | None = None,
        memory: float | str | None = None,
        progress: Callable[[str], object] | None = None,
        binary: str | os.PathLike[str] | None = None,
    ) -> None:
        given = {"threads": threads, "seed": seed, "timeout": timeout, "memory": memory}
        flags: list[str] = [f"--{k}={v}" for k, v in given.items() if v is not None]
        flags += ["--certify"] if certify else []
        self._connection: Connection = Connection(flags, binary)
        self._symbols: Mapping[str, Any] = {}
        self._parameters: dict[str, list[str]] = {
            command["name"]: [own["name"] for own in command["parameters"]]
            for command in self._connection.description["commands"]
        }
        self.progress: Callable[[str], object] | None = progress
        #: The remarks of the latest call, which the logger "rsl" gets too.
        self.notices: list[str] = []

    def run(self, code: str) -> list[Any]:
        """Runs a script, and returns the values that it shows."""
        return self._values(self._ask({"code": code}, _FORMS))

    def evaluate(self, value: object) -> Any:
        """The value of one expression: a string of rsl, or a SymPy object."""
        encoder: Encoder = Encoder()
        return self._evaluate(encoder.tree(value), encoder)

    def call(self, command: str, /, *arguments: object, **options: object) -> Any:
        """Runs the command with this name. An option that is None is left out."""
        encoder: Encoder = Encoder()
        parameters: list[str] = self._parameters.get(command) or [""]
        trees: list[Tree] = [
            _argument(encoder, parameters[min(place, len(parameters) - 1)], own)
            for place, own in enumerate(arguments)
        ]
        named: dict[str, Tree] = {
            name: encoder.tree(own, is_text=name not in _CODE_OPTIONS)
            for name, own in options.items()
            if own is not None
        }
        return self._evaluate(["call", command, trees, named], encoder)

    def __getitem__(self, name: str) -> Any:
        """The value that is bound to the name."""
        if name not in self.bindings():
            raise KeyError(name)
        return self.evaluate(name)

    def __setitem__(self, name: str, value: object) -> None:
        encoder: Encoder = Encoder()
        self._ask({"evaluate": encoder.tree(value), "bind": name}, ())
        self._learn(encoder)

    def __contains__(self, name: object) -> bool:
        return name in self.bindings()

    def interrupt(self) -> None:
        """From another thread: the running call raises an RslError."""
        self._connection.interrupt()

    def close(self) -> None:
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _operate(self, head: str, operands: Sequence[object]) -> Any:
        encoder: Encoder = Encoder()
        return self._evaluate([head, *map(encoder.tree, operands)], encoder)

    def _form(self, tree: Tree, form: str) -> Any:
        notices: list[str] = self.notices
        reply: Message = self._ask({"evaluate": tree}, (form,))
        self.notices = notices
        return reply[form][0]

    def _learn(self, encoder: Encoder) -> None:
        # Results keep the mapping that they were made under, so it is never changed.
        if encoder.symbols or encoder.inherited:
            self._symbols = {**self._symbols, **encoder.inherited, **encoder.symbols}

    def _evaluate(self, tree: Tree, encoder: Encoder) -> Any:
        reply: Message = self._ask({"evaluate": tree}, _FORMS)
        self._learn(encoder)
        *shown, result = self._values(reply)
        for value in shown:
            print(value)
        return result

    def _ask(self, request: Message, forms: Sequence[str]) -> Message:
        request["want"] = [*forms, "warnings", "report"]
        request["want"] += ["progress"] if self.progress else []
        with contextlib.suppress(FileNotFoundError, UnicodeError):
            request["folder"] = os.getcwdb().decode()
        reply: Message = self._connection.ask(request, self.progress)
        self.notices = reply["notices"]
        for notice in self.notices:
            _log.warning("rsl: %s", notice)
        for text in reply.get("warnings", ()):
            warn(text.removeprefix("warning: "))
        if reply["error"] is not None:
            raise exception(reply["error"], reply.get("report"))
        return reply

    def _values(self, reply: Message) -> list[Any]:
        own: weakref.ref[Session] = weakref.ref(self)

        def session() -> Session:
            maker: Session | None = own()
            return maker if maker and maker._connection.is_open else default_session()

        return [
            _plot(tree[1], svg)
            if svg
            else decode(tree, Origin(["token", token], session, self._symbols))
            for tree, token, svg in zip(*(reply[form] for form in _FORMS))
        ]


def _argument(encoder: Encoder, parameter: str, value: object) -> Tree:
    is_own: bool = isinstance(value, Value)
    if parameter == "fields" and isinstance(value, Mapping) and not is_own:
        return encoder.record(value)
    is_system: bool = parameter == "S" and not is_own
    if is_system and isinstance(value, list | tuple) and any(v is False for v in value):
        warn("the system holds False; an equation is Eq(a, b), and not a == b")
    return encoder.tree(value, is_text=parameter in _TEXT_PARAMETERS)


def _plot(text: str, svg: str) -> Plot:
    plot: Plot = Plot(text)
    plot.svg = svg
    return plot


_default: Session | None = None
_starting: threading.Lock = threading.Lock()


def default_session() -> Session:
    """The one that the module's functions use. A new one replaces it once it is closed."""
    global _default
    with _starting:
        if _default is None or not _default._connection.is_open:
            _default = Session()
        return _default


class DefaultCommands(Commands):
    def call(self, command: str, /, *arguments: object, **options: object) -> Any:
        return default_session().call(command, *arguments, **options)
