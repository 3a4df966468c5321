"""`crp.Env` behind Gymnasium's interface. It needs `pip install 'crp-solver[gym]'`.

>>> import crp, crp.gym, gymnasium
>>> env = gymnasium.make("crp/Bay-v0", bays=crp.generate(3, 3, 6, count=100, array=True))
>>> state, info = env.reset(seed=0)
>>> state.shape, info["action_mask"].shape
((3, 3), (9,))
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from crp._api.learning import Env
from crp._model.bays.bay import Bay
from crp._model.bays.bay_array import checked_bays
from crp._model.checks import as_integer, shown
from crp._model.errors import CrpError

try:
    import gymnasium
except ImportError:
    raise ImportError("crp.gym needs Gymnasium: pip install 'crp-solver[gym]'") from None

__all__ = ["BayEnv"]

State: TypeAlias = NDArray[np.int32]
Info: TypeAlias = dict[str, Any]


class BayEnv(gymnasium.Env[State, np.int64]):
    """An episode empties one bay, which is drawn at random from those that need a relocation.

    An observation is that bay's `state`, as (stack, tier). The action `source * stacks + target`
    makes a relocation, and has the reward -1. An illegal one costs the same and changes nothing.
    Each `info` has the `action_mask`, the `relocations` so far, and the index of the `bay`.

    Args:
        bays: As for `crp.Env`.
        restricted: As for `crp.Env`.
        max_height: As for `crp.solve_many`.
        empty: As for `crp.solve_many`.
        grid: As for `crp.solve_many`.

    Raises:
        CrpError: `crp.Env` refuses the bays, or none of them needs a relocation.
    """

    def __init__(
        self,
        bays: Iterable[Bay] | NDArray[Any],
        restricted: bool = False,
        *,
        max_height: int | None = None,
        empty: int = 0,
        grid: bool = False,
    ) -> None:
        given = bays if isinstance(bays, np.ndarray) else checked_bays(bays, None, 0, False)
        assert isinstance(given, list | np.ndarray)
        self._env = Env(given, restricted, max_height=max_height, empty=empty, grid=grid)
        self._bays = checked_bays(given, max_height, empty, grid)
        self._unfinished = np.flatnonzero(~self._env.done)
        if not len(self._unfinished):
            raise CrpError("none of the bays needs a relocation")
        states = self._env.state
        self._stacks, self._tiers = states.shape[1:]
        self._index = -1
        self.observation_space = gymnasium.spaces.Box(0, states.max(), states.shape[1:], np.int32)
        self.action_space = gymnasium.spaces.Discrete(self._stacks**2)

    def reset(self, *, seed: int | None = None, options: Info | None = None) -> tuple[State, Info]:
        """Starts an episode. With `options={"bay": index}` it takes that bay."""
        super().reset(seed=seed)
        wanted = (options or {}).get("bay")
        index = (
            int(self.np_random.choice(self._unfinished)) if wanted is None else as_integer(wanted)
        )
        if index is None or not 0 <= index < len(self._bays):
            raise CrpError(f"there is no bay {shown(wanted)} among these {len(self._bays)}")
        bay = self._bays[index]
        # Bays with no height limit must all have the tiers of the observation.
        self._env.reset([Bay(bay.stacks, self._tiers)])
        self._index = index
        return self._env.state[0], self._info()

    def step(self, action: np.int64 | int) -> tuple[State, float, bool, bool, Info]:
        """Makes a relocation, and every retrieval that is then possible."""
        if self._index < 0:
            raise gymnasium.error.ResetNeeded("call reset() before step()")
        if not self.action_space.contains(action):
            raise CrpError(f"an action is from 0 to {self._stacks**2 - 1}, not {shown(action)}")
        reward = 0.0 if self._env.done[0] else -1.0
        if self.action_masks()[action]:
            self._env.step(*divmod(int(action), self._stacks))
        return self._env.state[0], reward, bool(self._env.done[0]), False, self._info()

    def action_masks(self) -> NDArray[np.bool_]:
        """True for each legal action. Stable-Baselines3's MaskablePPO looks for this name."""
        mask: NDArray[np.bool_] = self._env.mask()[0].ravel()
        return mask

    def _info(self) -> Info:
        # Gymnasium's spaces take a mask as int8.
        mask = self.action_masks().astype(np.int8)
        return {
            "action_mask": mask,
            "relocations": int(self._env.relocations[0]),
            "bay": self._index,
        }


gymnasium.register("crp/Bay-v0", entry_point="crp.gym:BayEnv")
