"""A process of a local sweep. It reads what the runs share, and then answers each case with its row."""

import os
import pickle
import sys
from contextlib import suppress

from antmesh.methods import run_class


def main() -> None:
    parent, questions, answers = os.getppid(), sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr

    def answer(value: object) -> None:
        pickle.dump(value, answers)
        answers.flush()

    with suppress(EOFError, BrokenPipeError):
        common = pickle.load(questions)
        run_class(common.method).compile()
        answer("ready")
        while row := common.run(pickle.load(questions), stopped=lambda: os.getppid() != parent):
            answer(row)


if __name__ == "__main__":
    main()
