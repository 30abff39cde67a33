"""The errors that bad input raises."""

from collections.abc import Sequence


class InputError(ValueError):
    """Input that cannot be used. The message names the place and the cause, and is fit to show to the user."""


class Question(InputError):
    """What the data does not settle. Answer it with the keyword named by `option`.

    `problem` says what is open. `choices` are values of that option; where there are none, the answer is free text.
    `file` and `sheet` say where it arose, or are ''.
    """

    def __init__(self, problem: str, option: str, file: str, choices: Sequence[str] = (), sheet: str = "") -> None:
        super().__init__(problem, option, file, tuple(choices), sheet)
        self.problem, self.option, self.file, self.choices, self.sheet = problem, option, file, tuple(choices), sheet

    def __str__(self) -> str:
        return self.asking_for(f"the option '{self.option}'")

    def asking_for(self, option_name: str) -> str:
        """The message, with the option under the name that the caller's user knows it by."""
        listed = ", ".join(self.choices[:12]) + (", ..." if len(self.choices) > 12 else "")
        return f"{self.problem} Give {option_name}{f' ({listed})' if listed else ''}."
