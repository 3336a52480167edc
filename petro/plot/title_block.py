"""The block at the head of a printed log: what it is of, and what to beware of."""

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from matplotlib.lines import Line2D

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Inches.
_MARGIN, _LINE, _LABEL, _FACTS = 0.4, 0.15, 0.8, 4.6
_LETTERS = 16  # to the inch, at the least
_MOST_LINES = 14
_WARNING_COLOUR = "#B00020"


class TitleBlock(NamedTuple):
    facts: Sequence[tuple[str, str]]  # a label and its text
    warnings: Sequence[str]
    reminder: str  # the one line of it that every later page has

    def figure(self, width: float) -> "Figure":
        """As wide as the page, in inches, and as tall as it needs: facts on the left, and warnings on the right."""
        from matplotlib.figure import Figure

        facts = [
            (label * (number == 0), line)
            for label, text in self.facts
            for number, line in enumerate(_wrapped(text, _FACTS - _LABEL - 0.2, max_lines=2))
        ]
        left = _MARGIN + _FACTS
        warnings = _warning_lines(self.warnings, width - left - _LABEL - _MARGIN)
        height = _MARGIN + _LINE * max(len(facts), len(warnings))
        figure = Figure(figsize=(width, height))

        def write(text: str, x: float, line: int, weight: str = "normal", colour: str = "black") -> None:
            figure.text(x, height - _MARGIN - _LINE * line, text, transform=inches, weight=weight, color=colour)

        inches = figure.dpi_scale_trans
        for line, (label, text) in enumerate(facts):
            write(label, _MARGIN, line, "bold")
            write(text, _MARGIN + _LABEL, line)
        write("Warnings", left, 0, "bold")
        for line, text in enumerate(warnings or ["none"]):
            write(text, left + _LABEL, line, colour=_WARNING_COLOUR if warnings else "black")
        figure.add_artist(
            Line2D([_MARGIN, width - _MARGIN], [0.03] * 2, transform=inches, color="black", linewidth=0.6)
        )
        return figure

    def running_line(self, width: float) -> str:
        count = f"    Warnings: {len(self.warnings)}, on page 1" if self.warnings else ""
        return textwrap.shorten(self.reminder, int(_LETTERS * width) - len(count), placeholder="...") + count


def _wrapped(text: str, inches: float, max_lines: int | None = None, indent: str = "") -> list[str]:
    return textwrap.wrap(text, int(_LETTERS * inches), max_lines=max_lines, placeholder="...", subsequent_indent=indent)


def _warning_lines(warnings: Sequence[str], inches: float) -> list[str]:
    lines: list[str] = []
    for number, warning in enumerate(warnings):
        own = _wrapped(f"{number + 1}. {warning}", inches, _MOST_LINES, "    ")
        if len(lines) + len(own) > _MOST_LINES:
            return [*lines, f"And {len(warnings) - number} more, in summary.json."]
        lines += own
    return lines
