"""For a program that ``fly`` or ``stress`` starts as the planner, with ``--planner "exec:python3 planner.py"``."""

import os
import sys
from collections.abc import Iterator, Mapping
from typing import Any

from .protocol import PROTOCOL, Message, Queries, SimulatorError, check_hello, encode, receive


class Flight(Queries):
    """Iterate over it for each tick's state, and answer each with one ``command``.

    From its creation on, whatever the program or its libraries print goes to standard error.
    """

    def __init__(self) -> None:
        if sys.stdin.isatty():
            raise SimulatorError(
                f'the simulator starts a planner: std-trees fly forest --planner "exec:python3 {sys.argv[0]}"'
            )
        self._output = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)
        hello, _ = self._receive()
        check_hello(hello)
        #: What stays the same through the flight.
        self.setup: Message = hello["setup"]
        #: The flight's figures, once it has ended.
        self.result: Message | None = None
        self._is_answer_due = False
        self._send({"type": "hello", "protocol": PROTOCOL})

    def __iter__(self) -> Iterator[Message]:
        while self.result is None:
            if self._is_answer_due:
                raise SimulatorError("each state needs a command before the next can come")
            message, _ = self._receive()
            if message["type"] == "end":
                self.result = message["result"]
            else:
                self._is_answer_due = True
                yield message

    def command(self, command: Mapping[str, Any]) -> None:
        """Such as ``{"type": "velocity", "velocity": [0, 1, 0]}``. It ends this tick's turn."""
        self._assert_turn()
        self._send(dict(command))
        self._is_answer_due = False

    def _ask(self, message: Message, payload: bytes | None = None) -> tuple[Message, bytes]:
        self._assert_turn()
        self._send(message, payload)
        return self._receive()

    def _assert_turn(self) -> None:
        if not self._is_answer_due:
            raise SimulatorError("queries and one command belong after a state, and the command comes last")

    def _send(self, message: Message, payload: bytes | None = None) -> None:
        self._output.write(encode(message, payload))
        self._output.flush()

    def _receive(self) -> tuple[Message, bytes]:
        try:
            return receive(sys.stdin.buffer)
        except EOFError:
            raise SimulatorError("the simulator has gone") from None
