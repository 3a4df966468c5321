import subprocess
import sys

import crp
import pytest

gymnasium = pytest.importorskip("gymnasium")
from crp.gym import BayEnv  # noqa: E402
from gymnasium.utils.env_checker import check_env  # noqa: E402

BAYS = crp.generate(4, 4, 11, count=30, array=True)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("restricted", [False, True])
def test_passes_gymnasiums_checker(restricted):
    check_env(gymnasium.make("crp/Bay-v0", bays=BAYS, restricted=restricted).unwrapped)


def test_the_rewards_of_the_best_moves_sum_to_minus_the_optimum():
    env = BayEnv(BAYS)
    for seed in range(5):
        state, info = env.reset(seed=seed)
        total, is_over = 0, False
        while not is_over:
            action = crp.action_values([crp.Bay.from_grid(state.T[::-1])]).values.argmin()
            assert info["action_mask"][action]
            state, reward, is_over, _, info = env.step(action)
            total += reward
        assert -total == info["relocations"] == crp.solve_many(BAYS).relocations[info["bay"]]


def test_an_illegal_action_costs_a_move_and_changes_nothing():
    env = BayEnv([crp.Bay([[1, 2], []]), crp.Bay([[1, 3], [2]])])
    before, _ = env.reset(options={"bay": 0})
    state, reward, is_over, _, info = env.step(0)
    assert (state.tolist(), reward, is_over, info["relocations"]) == (before.tolist(), -1, False, 0)
    assert state in env.observation_space
    with pytest.raises(crp.CrpError, match="from 0 to 3"):
        env.step(4)


def test_runs_in_a_vector_of_environments():
    envs = gymnasium.make_vec("crp/Bay-v0", 3, bays=BAYS, restricted=True)
    _, info = envs.reset(seed=1)
    for _ in range(30):
        states, *_, info = envs.step(info["action_mask"].argmax(axis=1))
    assert states.shape == (3, 4, 4)


def test_without_gymnasium_the_error_names_the_extra():
    script = "import sys; sys.modules['gymnasium'] = None; import crp.gym"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "pip install 'crp-solver[gym]'" in run.stderr
