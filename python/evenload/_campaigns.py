"""Campaigns from Python. Each call runs the command `evenload`, with its checks and messages."""

from __future__ import annotations

import csv
import json
import os
import re
import shutil
import subprocess
import tempfile
import time
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from ._frames import frame

if TYPE_CHECKING:
    import pandas
    from typing_extensions import Unpack

_Path = str | os.PathLike[str]
_TIMED_OUT = 5


class CommandError(Exception):
    """The command has failed. The message is its own, and `code` is its exit code."""

    def __init__(self, message: str, code: int) -> None:
        super().__init__(message, code)
        self.code = code

    def __str__(self) -> str:
        return str(self.args[0])


class Settings(TypedDict, total=False):
    """The flags of `evenload campaign create`. A time is in seconds, or a text such as "5m"."""

    instances: _Path
    methods: str | Sequence[str]
    solvers: _Path | Sequence[_Path]
    time_limit: float | str
    memory_limit: int | str
    repeats: int
    per_cell: int
    machines: int
    seed: int
    cores_per_solve: int
    resumable: bool
    spread: int
    priority: int
    follows: str
    """The flag `--from`."""
    flags: Sequence[str]
    """Any others, such as `["--slots", "4"]` or `["--ssh", "lab1,lab2"]` for `run`."""


@dataclass(frozen=True)
class Progress:
    """How a campaign stands. The counts are of tasks."""

    state: Literal["running", "paused", "cancelled", "finished", "failed"]
    tasks: int
    queued: int
    running: int
    done: int
    failed: int
    optimal: int
    certified: int

    @classmethod
    def _of(cls, line: str) -> Progress:
        stated = json.loads(line)
        return cls(**{field.name: stated[field.name] for field in fields(cls)})


def _flags(values: Mapping[str, Any]) -> list[str]:
    """Each value follows an equals sign, so none can be taken for a flag."""
    flags: list[str] = []
    for key, value in values.items():
        flag = "--" + ("from" if key == "follows" else key.replace("_", "-"))
        if key == "flags" or value is None or value is False:
            continue
        elif value is True:
            flags.append(flag)
        elif key in ("time_limit", "timeout") and not isinstance(value, str):
            flags.append(f"{flag}={value:.9f}s")
        else:
            items = [value] if isinstance(value, str | os.PathLike | int) else value
            flags += [
                f"{flag}={os.fspath(item) if isinstance(item, os.PathLike) else item}" for item in items
            ]
    return flags + list(values.get("flags", ()))


def _checked(code: int, output: str, messages: str) -> str:
    if code != 0:
        raise CommandError(messages.partition("error: ")[2].strip() or messages.strip(), code)
    for line in messages.splitlines():
        if line.startswith(("note: ", "warning: ")):
            warnings.warn(line.partition(": ")[2], stacklevel=4)
    return output


class Database:
    """Where campaigns are kept: by default the embedded database, as for the command.

    Give `data_dir` for another data folder, `database_url` for a Postgres of your own, or `coordinator` with
    `token_file` to go through a coordinator. `program` is the command, if that is not `evenload` on the PATH.
    """

    def __init__(
        self,
        *,
        data_dir: _Path | None = None,
        database_url: str | None = None,
        coordinator: str | None = None,
        token_file: _Path | None = None,
        tls_ca: _Path | None = None,
        program: _Path = "evenload",
    ) -> None:
        found = shutil.which(os.fspath(program))
        if found is None:
            raise FileNotFoundError(f"campaigns need the command {program}; install it, or give `program`")
        self._program, self._is_remote = found, coordinator is not None
        remote = {"coordinator": coordinator, "token_file": token_file, "tls_ca": tls_ca}
        self._flags = _flags({"data_dir": data_dir, **remote})
        # Other users could read a password in an argument.
        self._environment = {} if database_url is None else {"EVENLOAD_DATABASE_URL": database_url}

    def _start(self, action: str, words: Sequence[str], **streams: Any) -> subprocess.Popen[str]:
        arguments = [self._program, *action.split(), *self._flags, *words]
        environment = os.environ | self._environment
        return subprocess.Popen(
            arguments, env=environment, encoding="utf-8", stdout=subprocess.PIPE, **streams
        )

    def _output(self, action: str, words: Sequence[str], text: str = "") -> str:
        with self._start(action, words, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as command:
            try:
                output, messages = command.communicate(text)
            finally:
                command.terminate()
        return _checked(command.returncode, output, messages)

    def run(self, name: str, **settings: Unpack[Settings]) -> Campaign:
        """Creates or resumes a campaign, and solves it in the background, even after Python has ended."""
        if self._is_remote:
            raise ValueError("a coordinator has its own workers; use `create`")
        self._output("run", [f"--name={name}", "--detach", *_flags(settings)])
        return Campaign(self, name)

    def create(self, name: str, **settings: Unpack[Settings]) -> Campaign:
        """Queues a campaign for a coordinator's workers. If it exists with these settings, nothing changes."""
        self._output("campaign create", [f"--name={name}", *_flags(settings)])
        return Campaign(self, name)

    def campaign(self, name: str) -> Campaign:
        """One that exists."""
        campaign = Campaign(self, name)
        campaign.progress()
        return campaign

    def sql(self, query: str) -> pandas.DataFrame:
        """The rows of one SELECT. No integer is rounded."""
        lines = self._output("sql", ["--format=json", "-"], query).split("\n")[:-1]
        headings = [] if lines else next(csv.reader([self._output("sql", ["--format=csv", "-"], query)]))
        return frame(lines, headings)

    def view(self, name: str) -> pandas.DataFrame:
        """A whole view, such as `results` or `instances`."""
        return self.sql(f"SELECT * FROM {_view(name)}")


def _view(name: str) -> str:
    if not re.fullmatch("[a-z_]+", name):
        raise ValueError(f"{name!r} is not the name of a view")
    return name


@dataclass(frozen=True)
class Campaign:
    """A campaign in a database. It holds only the name, so each call gives the present state."""

    database: Database
    name: str

    def progress(self) -> Progress:
        return Progress._of(self.database._output("campaign status", [f"--name={self.name}", "--json"]))

    def follow(self, every: float = 1, timeout: float | None = None) -> Iterator[Progress]:
        """Its progress `every` so many seconds, and last at its end. It raises what `wait` does."""
        words = _flags({"name": self.name, "json": True, "timeout": timeout})
        with (
            tempfile.TemporaryFile("w+", encoding="utf-8") as messages,
            self.database._start(
                "campaign wait", words, stdin=subprocess.DEVNULL, stderr=messages
            ) as waiting,
        ):
            try:
                while True:
                    began = time.monotonic()
                    yield self.progress()
                    try:
                        output, _ = waiting.communicate(timeout=max(0.01, began + every - time.monotonic()))
                        break
                    except subprocess.TimeoutExpired:
                        pass
            finally:
                waiting.terminate()
            messages.seek(0)
            yield _end(waiting.returncode, output, messages.read())

    def wait(self, timeout: float | None = None) -> Progress:
        """Returns once every task has its result. Ctrl-C ends the wait, and not the campaign.

        Raises `TimeoutError` after `timeout` seconds, and `CommandError` if the campaign ends in another way.
        """
        *_, last = self.follow(86_400, timeout)
        return last

    def stop(self) -> None:
        """Ends its run. The same call of `run` resumes it."""
        self.database._output("campaign stop", [f"--name={self.name}"])

    def view(self, name: str) -> pandas.DataFrame:
        """This campaign's rows of a view that has the column `campaign`, such as `results` or `gaps`."""
        # As hexadecimal, no name can be read as SQL, or as a word that a coordinator refuses.
        own = f"convert_from(decode('{self.name.encode().hex()}', 'hex'), 'UTF8')"
        return self.database.sql(f"SELECT * FROM {_view(name)} WHERE campaign = {own}")

    def report(self, *flags: str) -> str:
        """What `evenload report` prints with these flags, such as `"--statistics", "--format=json"`."""
        return self.database._output("report", [*flags, "--", self.name])


def _end(code: int, output: str, messages: str) -> Progress:
    try:
        return Progress._of(_checked(code, output, messages))
    except CommandError as error:
        if error.code == _TIMED_OUT:
            raise TimeoutError(str(error)) from None
        raise
