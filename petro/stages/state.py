"""What the stages hand from one to the next."""

from dataclasses import dataclass, field

import numpy as np

from petro.core.flags import Flag
from petro.core.logs import LogTable
from petro.core.notes import Notes
from petro.io.columns.mnemonics import ROLES
from petro.settings import Settings


@dataclass
class State:
    """The inputs, and the curves made so far. Indexing gives a curve or a log, by its name or role."""

    logs: LogTable
    image: LogTable | None
    settings: Settings
    notes: Notes
    curves: dict[str, np.ndarray] = field(default_factory=dict)

    def __contains__(self, name: str) -> bool:
        return name in self.curves or name in self.logs

    def __getitem__(self, name: str) -> np.ndarray:
        """No values where it is absent."""
        return self.curves[name] if name in self.curves else self.logs.get(name)

    def __setitem__(self, name: str, values: np.ndarray | float) -> None:
        self.curves[name] = np.broadcast_to(values, self.logs.depth.shape).copy()

    def has(self, needs: str, *for_curves: str) -> bool:
        """Whether all of `needs` exist. If not, `for_curves` are left out, with the reason."""
        missing = [name for name in needs.split() if name not in self]
        if missing:
            named = (f"{ROLES[name].meaning} ({name})" if name in ROLES else name for name in missing)
            self.notes.leave_out(f"there is no {' or '.join(named)}", *for_curves)
        return not missing

    def flag(self, flag: Flag, where: np.ndarray) -> None:
        self.curves["FLAG"] = self.curves.get("FLAG", 0) | flag.where(where)

    def flagged(self, flag: Flag) -> np.ndarray:
        return flag.is_set(self["FLAG"])

    def limited(self, values: np.ndarray, flag: Flag = Flag.CLIPPED, slack: float = 1e-9) -> np.ndarray:
        """The values kept between 0 and 1, and flagged where they were further out than `slack`."""
        self.flag(flag, (values < -slack) | (values > 1 + slack))
        return np.clip(values, 0, 1)


def curve_name(prefix: str, method: str) -> str:
    return f"{prefix}_{method.upper().replace('-', '_')}"
