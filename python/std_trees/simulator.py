"""A ``std-trees lockstep`` process."""

import contextlib
import os
import subprocess
import weakref
from collections.abc import Mapping, Sequence
from typing import IO, Any, cast

from .locate import find_simulator
from .protocol import Message, Queries, SimulatorError, check_hello, encode, receive, to_image, to_json

Level = str | os.PathLike[str] | Mapping[str, Any]

_PARTING_SECONDS = 2


def _end(process: "subprocess.Popen[bytes]", owner: int) -> None:
    # A forked child has a copy of this object, but the process is its parent's.
    if os.getpid() != owner:
        return
    try:
        process.communicate(encode({"type": "close"}), _PARTING_SECONDS)
    except (subprocess.TimeoutExpired, OSError):
        process.kill()
        process.wait()
    for stream in (process.stdin, process.stdout):
        with contextlib.suppress(OSError):
            cast(IO[bytes], stream).close()


class Simulator(Queries):
    """Flies one episode at a time, in SI units. The process ends with ``close``, with this object, or with Python."""

    def __init__(self, command: Sequence[str] | None = None) -> None:
        """``command``: the words that start ``std-trees``, if it is not to be searched for."""
        words = [*(command or find_simulator()), "lockstep"]
        try:
            # In a group of its own, so that Ctrl-C is Python's to handle.
            self._process = subprocess.Popen(
                words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
            )
        except OSError as error:
            raise SimulatorError(f"cannot start {words[0]}: {error.strerror}") from error
        self._input = cast(IO[bytes], self._process.stdin)
        self._output = cast(IO[bytes], self._process.stdout)
        self._finalizer = weakref.finalize(self, _end, self._process, os.getpid())
        #: What stays the same through the present episode.
        self.setup: Message = {}
        try:
            check_hello(self._exchange(b"")[0])
        except SimulatorError:
            self.close()
            raise

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def is_running(self) -> bool:
        return self._finalizer.alive and self._process.poll() is None

    def reset(
        self,
        level: Level = "forest",
        *,
        seed: int = 1,
        settings: Mapping[str, Any] | None = None,
        image: Mapping[str, Any] | None = None,
    ) -> Message:
        """Begins an episode and returns its first state. ``settings`` override the level's fields, by ``key.path``."""
        message: Message = {
            "type": "reset",
            "level": dict(level) if isinstance(level, Mapping) else os.fspath(level),
            "seed": seed,
            "set": [f"{key}={to_json(value)}" for key, value in (settings or {}).items()],
        }
        state, payload = self._ask(message if image is None else message | {"image": dict(image)})
        self.setup = state.pop("setup")
        return self._with_image(state, payload)

    def step(self, command: Mapping[str, Any], ticks: int = 1) -> Message:
        """Holds a command, such as ``{"type": "velocity", "velocity": [0, 1, 0]}``, and returns the state after it."""
        return self._with_image(*self._ask(dict(command) if ticks == 1 else {**command, "ticks": ticks}))

    def apply(self, action: Mapping[str, Any]) -> None:
        """Changes the flight at the next tick, as a level's event would: new goals, obstacles, or a push."""
        self._ask({"type": "apply", "action": dict(action)})

    def save_record(self, path: str | os.PathLike[str]) -> None:
        """Writes the episode so far as a flight record, gzipped if the name ends in ``.gz``."""
        self._ask({"type": "save", "file": os.path.abspath(path)})

    def close(self) -> None:
        self._finalizer()

    def __enter__(self) -> "Simulator":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _with_image(self, state: Message, payload: bytes) -> Message:
        if payload:
            state["image"] = to_image(payload, self.setup["image"])
        return state

    def _ask(self, message: Message, payload: bytes | None = None) -> tuple[Message, bytes]:
        if not self._finalizer.alive:
            raise SimulatorError("the simulator has been closed")
        answer, data = self._exchange(encode(message, payload))
        if answer["type"] == "error":
            raise SimulatorError(answer["message"])
        return answer, data

    def _exchange(self, request: bytes) -> tuple[Message, bytes]:
        try:
            self._input.write(request)
            self._input.flush()
            return receive(self._output)
        except (EOFError, BrokenPipeError):
            self.close()
            status = self._process.returncode
            raise SimulatorError(f"the simulator ended with status {status}; see its standard error") from None
        except BaseException:
            # After an interruption, the next answer would be this request's.
            self._process.kill()
            self.close()
            raise
