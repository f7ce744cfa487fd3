"""Tables of spelling rules, and the two ways to apply one.

The browser runs these rules too, so a pattern that is exported must mean the same to Python and to
any browser. That rules out look-behind.
"""

import re
from typing import NamedTuple


class Rule(NamedTuple):
    pattern: str
    replacement: str
    example: str
    """An input on which this rule fires. A test runs it."""
    result: str
    """What becomes of the example after all the rules, not this one alone."""


class RuleTable:
    def __init__(self, *rules: Rule) -> None:
        self.rules = rules

    def exported(self) -> list[tuple[str, str]]:
        """The rules without their examples, for the browser."""
        return [(rule.pattern, rule.replacement) for rule in self.rules]


class InOrder(RuleTable):
    """Each rule rewrites the output of the one before. `$1` in a replacement is a group."""

    def __init__(self, *rules: Rule) -> None:
        super().__init__(*rules)
        self._compiled = [
            (re.compile(rule.pattern), re.sub(r"\$(\d)", r"\\g<\1>", rule.replacement))
            for rule in rules  # JavaScript's `$1` is Python's `\g<1>`.
        ]

    def apply(self, text: str) -> str:
        for pattern, replacement in self._compiled:
            if pattern.search(text):  # `sub` alone is slow to start.
                text = pattern.sub(replacement, text)
        return text


class OnePass(RuleTable):
    """One pass from left to right, in which the first rule that matches at a position wins.

    No rule sees another's output. A pattern must not have capturing groups.
    """

    def __init__(self, *rules: Rule) -> None:
        super().__init__(*rules)
        # An empty group after each rule tells which one matched. Unlike a group around the rule, it
        # leaves `re` free to skip ahead.
        self._pattern = re.compile("|".join(f"(?:{rule.pattern})()" for rule in rules))
        self._replacements = ["", *(rule.replacement for rule in rules)]

    def apply(self, text: str) -> str:
        return self._pattern.sub(lambda found: self._replacements[found.lastindex or 0], text)
