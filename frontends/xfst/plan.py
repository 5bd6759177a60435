"""The plan of a script: all that it asks for, noted down before any of it is done.

A *step* makes one net from the nets of other steps, its *inputs*. An *action* is any other effect, such as
printing.

    define V a | e ;          a step with the key k1 = hash("a | e")
    define R V -> 0 ;         a step with the key k2 = hash("V -> 0", k1) and the input V
    print size R              an action that prints, once R is there

A step's key is a hash of the keys of its inputs and of its *recipe*, which is all else that its net depends on. The
key does not cover where the text stands. So after an edit, the cache still has every net that does not depend on
the edit.

Steps that do not need each other run side by side. Warnings, actions and errors still come in the order of the
script.
"""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar
from weakref import WeakValueDictionary

from lexfst.frontends.session import Journal, Session, digest
from lexfst.frontends.tokens import Token
from lexfst.frontends.xfst.scheduler import Scheduler
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits

Checkpoint = TypeVar("Checkpoint")

_STEPS_WORTH_WORKERS = 20  # a plan with fewer steps to make runs in this process
_BYTES_A_STEP = 5000  # so many bytes of a file to compile count as one more step
_FEW_ARCS = 100_000
_ARCS_A_SECOND = 200_000  # storing is about a hundred times as fast
_START_EARLY_BYTES = 300_000  # a file of this size is compiled first, since all else may be waiting for it


def is_worth_storing(net: Transducer, seconds: float) -> bool:
    """Whether a net that took `seconds` to make is small, or else far quicker to store than to make again.

    This is asked only of nets that are made from saved nets. In a build those have mostly changed by the next run,
    so storing is often wasted.
    """
    return net.graph.arc_count < _FEW_ARCS + seconds * _ARCS_A_SECOND


@dataclass(eq=False)
class Step:
    """A net, and how to make it."""

    key: bytes
    name: str  # for progress, timings and errors, such as "definition Vowel"
    token: Token
    inputs: Sequence["Step"]
    work: Callable[..., Transducer]  # takes the nets of the inputs
    size: int = 0  # of the file that it compiles
    position: Callable[[], object] = tuple  # where its text stands, which only its warnings depend on
    expression: Any = None  # its BoundExpression, if it compiles one
    is_cheap: bool = False  # quicker to do than to fetch from the cache
    is_loaded: bool = False  # it is a saved net, or made from one
    keeps_words: bool = False  # it maps each word as its first input does
    remarks: Sequence[str] = ()  # what its work left in the journal for a status line
    net: Transducer | None = field(default=None, repr=False)

    def result(self) -> Transducer:
        assert self.net is not None, "a step is used before its turn"
        return self.net


class _Stored(NamedTuple):
    net: Transducer
    position: object  # the step's position when it drew its warnings; None if it drew none


class _Made(NamedTuple):
    net: Transducer
    journal: Journal


class _Item(NamedTuple, Generic[Checkpoint]):
    task: Step | Callable[[], None]
    checkpoint: Checkpoint


class Plan(Generic[Checkpoint]):
    """A list of steps and actions, in the order of the script.

    `checkpoint` is the interpreter's state before the current command. Each step and action remembers the
    checkpoint at which it was planned. If it fails, that checkpoint is restored.
    """

    def __init__(self, session: Session, checkpoint: Checkpoint) -> None:
        self.checkpoint = checkpoint
        self._session = session
        self._pending: list[_Item[Checkpoint]] = []
        self._steps: WeakValueDictionary[bytes, Step] = WeakValueDictionary()

    def step(
        self,
        name: str,
        token: Token,
        recipe: Sequence[object],
        inputs: Sequence[Step],
        work: Callable[..., Transducer],
        **details: Any,
    ) -> Step:
        """Plan a net. Different work on the same inputs must have a different `recipe`."""
        key = digest("xfst step", *recipe, *(step.key for step in inputs))
        step = Step(key, name, token, inputs, work, **details)
        step.is_loaded |= any(source.is_loaded for source in inputs)
        self._pending.append(_Item(step, self.checkpoint))
        return step

    def then(self, action: Callable[[], None]) -> None:
        """Plan an action, which may use every net that was planned before it."""
        self._pending.append(_Item(action, self.checkpoint))

    def abandon(self) -> None:
        """Forget what is planned, and go back to the checkpoint before it."""
        if self._pending:
            self.checkpoint = self._pending[0].checkpoint
        self._pending = []

    def carry_out(self) -> None:
        pending, self._pending = self._pending, []
        latest = self.checkpoint
        self.checkpoint = pending[0].checkpoint if pending else latest
        journals: dict[Step, Journal] = {}
        missing: dict[bytes, Step] = {}
        for step in (item.task for item in pending if isinstance(item.task, Step)):
            if step.key not in missing and not self._recall(step, journals):
                missing[step.key] = step
        with self._scheduler(list(missing.values())) as scheduler:
            for task, self.checkpoint in pending:
                if not isinstance(task, Step):
                    task()
                    continue
                if task.net is None:
                    made = scheduler.outcome(task.key)
                    task.net, task.remarks = made.net, task.remarks or made.journal.remarks
                    if missing[task.key] is task:
                        journals[task] = made.journal
                self._steps[task.key] = task
                if task in journals:
                    self._session.journal.extend(journals.pop(task))
        self.checkpoint = latest

    def _recall(self, step: Step, journals: dict[Step, Journal]) -> bool:
        """Take the net from an earlier step with the same key, or from the cache. False if neither has it."""
        same = self._steps.get(step.key)
        if same is not None:
            step.net, step.remarks = same.net, step.remarks or same.remarks
            return True
        if step.is_cheap:
            return False
        stored, journal = self._session.with_own_journal(partial(self._session.recall, [step.key]))
        if stored is None or stored.position not in (None, journal.warnings and step.position()):
            return False
        step.net, step.remarks, journals[step] = stored.net, journal.remarks, journal
        self._steps[step.key] = step
        return True

    def _scheduler(self, steps: Sequence[Step]) -> Scheduler[bytes, _Made]:
        costly = [step for step in steps if not step.is_cheap]
        effort = len(costly) + sum(step.size for step in costly) // _BYTES_A_STEP
        scheduler = Scheduler[bytes, _Made](
            min(self._session.jobs, len(costly)) if effort >= _STEPS_WORTH_WORKERS else 1
        )
        for step in sorted(steps, key=lambda step: -step.size if step.size >= _START_EARLY_BYTES else 0):
            awaited = [source.key for source in step.inputs if source.net is None]
            scheduler.add(step.key, awaited, partial(self._make, step))
        return scheduler

    def _make(self, step: Step, made: Mapping[bytes, _Made]) -> _Made:
        nets = [source.net or made[source.key].net for source in step.inputs]

        def work() -> _Stored:
            with self._session.stage(step.name), limits.blaming(f"the {step.name}", step.token.place):
                net = step.work(*nets)
            return _Stored(net, step.position() if self._session.journal.warnings else None)

        def is_kept(stored: _Stored) -> bool:
            return not step.is_loaded or is_worth_storing(stored.net, time.process_time() - started)

        started = time.process_time()
        remembering = partial(self._session.remember, [step.key], work, is_kept)
        stored, journal = self._session.with_own_journal(work if step.is_cheap else remembering)
        return _Made(stored.net, journal)
