"""From one weight's optimum to the next by the primal-dual active-set method (Hintermüller et al., 2002).

A barrier method must leave an optimum before it can approach the next. This one guesses which limits bind,
solves for them as equations, and corrects the guess. It is dense, so it suits small programs, and it can
cycle. It proves nothing: the barrier method judges its answer, and takes over where there is none.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from hedgewatt.aliases import Flags, Floats, Ints
from hedgewatt.solvers.adversaries import BallInBox
from hedgewatt.solvers.program import Matrices, Solution
from hedgewatt.solvers.risk import Exposure

MOST_VARIABLES = 400
_MAX_STEPS = 12
_NOISE = 1e-11  # of a variable's or a row's range, and of the money per variable
_SHIFT = 1e-9  # keeps redundant limits from making the equations singular; the next step undoes its error
_IDLE_BALL = 1e-3  # of the money per variable; a ball that adds less to the shortfall does not bind
_CONTRADICTION = 1e-7  # of a row's range
_MOST_CHANGE = 3  # of the ball's multiplier, as a factor in one step


@dataclass(eq=False)
class _Guess:
    values: Floats
    duals: Floats
    point: Floats  # the adversary's
    multiplier: float  # of the ball; 0 where it does not bind
    is_low: Flags
    is_high: Flags
    is_tight: Flags  # [row]


class ActiveSet:
    """The box's duals are variables here, which cost their room and move the position as output does."""

    def __init__(self, matrices: Matrices, exposure: Exposure, adversary: BallInBox, money: float) -> None:
        """`money` is about the range of one variable's cost."""
        self._matrices, self._exposure, self._adversary, self._money = matrices, exposure, adversary, money
        self._size, loadings, zeros = len(matrices.linear), adversary.loadings, np.zeros(len(adversary.room))
        own = np.zeros((self._size, loadings.shape[1]))
        own[exposure.columns] = loadings[exposure.prices]
        self._loadings, self._forward = np.vstack([own, loadings, -loadings]), exposure.forward @ loadings
        self._low, self._high = np.r_[matrices.low, zeros], np.r_[matrices.high, zeros + np.inf]
        self._curvature = np.r_[2 * matrices.quadratic, zeros]
        self._rows = np.pad(matrices.rows.toarray(), ((0, 0), (0, len(zeros))))
        self._is_equality, ranges = matrices.is_equality, matrices.high - matrices.low + 1
        self._ranges = np.r_[ranges, zeros + ranges[exposure.columns].max()]
        self._row_ranges = abs(self._rows) @ self._ranges + 1

    def follow(self, last: Solution, last_weight: float, weight: float) -> tuple[Floats, Floats] | None:
        """The values and the rows' duals. The adversary, which stands where `last` left it, moves too."""
        guess, adversary = self._first_guess(last, last_weight), self._adversary
        for _ in range(_MAX_STEPS):
            has_settled = self._step(guess, weight)
            if not self._correct(guess, weight) and has_settled:
                values, box_duals = np.split(guess.values, [self._size])
                if not guess.multiplier:  # the box bears the whole position
                    sold = self._exposure.at(values)
                    box_duals = np.concatenate([-sold, sold])
                adversary.move_to(guess.point, np.maximum(box_duals, 0), guess.multiplier)
                return values, np.where(self._is_equality, guess.duals, np.maximum(guess.duals, 0))
        return None

    def _first_guess(self, last: Solution, weight: float) -> _Guess:
        adversary, duals = self._adversary, last.duals[: len(self._rows)].copy()
        values, point = np.concatenate([last.values, adversary.box_duals]), adversary.point
        length = float(np.linalg.norm(values @ self._loadings - self._forward))
        multiplier = (
            length / adversary.radius if length * adversary.radius > _IDLE_BALL * self._money else 0.0
        )
        push = self._slopes(values, duals, point, weight) * self._ranges**2 / self._money
        is_low = (values - self._low < push) | (self._low == self._high)
        is_low[self._size :] |= not multiplier
        is_tight = duals * self._row_ranges**2 / self._money > self._matrices.offsets - self._rows @ values
        is_high = (self._high - values < -push) & ~is_low
        return _Guess(values, duals, point, multiplier, is_low, is_high, is_tight | self._is_equality)

    def _slopes(self, values: Floats, duals: Floats, point: Floats, weight: float) -> Floats:
        linear = np.concatenate([self._matrices.linear, weight * self._adversary.room])
        return linear + self._curvature * values + duals @ self._rows - weight * (self._loadings @ point)

    def _step(self, guess: _Guess, weight: float) -> bool:
        """Newton's, for `position's image + multiplier * point = 0` with the point on the ball's edge.

        Where the ball does not bind, the adversary stays. Returns whether the point has reached that edge.
        """
        values = np.where(guess.is_low, self._low, np.where(guess.is_high, self._high, guess.values))
        free, tight = np.flatnonzero(~(guess.is_low | guess.is_high)), np.flatnonzero(guess.is_tight)
        duals, point, multiplier = guess.duals * guess.is_tight, guess.point, guess.multiplier
        # The multiplier's change acts as one more variable, with the point as its loadings.
        loadings, radius = np.vstack([self._loadings[free], point]), self._adversary.radius
        reply = (self._forward - values @ self._loadings) / multiplier if multiplier else point
        off_the_ball = weight * (point @ reply - (radius**2 + point @ point) / 2) if multiplier else 0.0
        rows = self._rows[tight]
        right = (
            -self._slopes(values, duals, reply, weight)[free],
            np.array([off_the_ball]),
            self._matrices.offsets[tight] - rows @ values,
        )
        stiffness = weight / multiplier if multiplier else 0.0
        change = self._solve(stiffness * (loadings @ loadings.T), free, rows, np.concatenate(right))
        values[free] += change[: len(free)]
        duals[tight] += change[len(loadings) :]
        guess.values, guess.duals = values, duals
        if not multiplier:
            return True
        guess.point = reply - change[: len(loadings)] @ loadings / multiplier
        guess.multiplier *= min(max(1 + change[len(free)] / multiplier, 1 / _MOST_CHANGE), _MOST_CHANGE)
        return bool(abs(np.linalg.norm(guess.point) / radius - 1) < _NOISE)

    def _solve(self, hessian: Floats, free: Ints, rows: Floats, right: Floats) -> Floats:
        system, size = np.zeros((len(right), len(right)), order="F"), len(hessian)
        system[:size, :size] = hessian
        system[size:, : len(free)] = rows[:, free]
        system[:size, size:] = system[size:, :size].T
        diagonal = np.einsum("ii->i", system)
        diagonal[: len(free)] += self._curvature[free]
        diagonal[:size] += _SHIFT
        diagonal[size:] -= _SHIFT
        *_, change, failure = lapack.dgesv(system, right, overwrite_a=True)
        if failure:
            raise FloatingPointError
        return np.asarray(change)

    def _correct(self, guess: _Guess, weight: float) -> bool:
        """Hold what has passed a limit, and free what pulls away from one. Returns whether there was any."""
        excess = (self._rows @ guess.values - self._matrices.offsets) / self._row_ranges
        # Where the guessed limits contradict each other, the duals are vast, and say nothing about the rest.
        if (is_slack := guess.is_tight & (excess < -_CONTRADICTION) & ~self._is_equality).any():
            guess.is_tight = guess.is_tight & ~is_slack
            return True
        pull = self._slopes(guess.values, guess.duals, guess.point, weight) * self._ranges / self._money
        noise = _NOISE * self._ranges
        low = np.where(
            guess.is_low, (pull < -_NOISE) & (self._low < self._high), guess.values < self._low - noise
        )
        high = np.where(guess.is_high, pull > _NOISE, guess.values > self._high + noise)
        low[self._size :] &= bool(guess.multiplier)
        is_pulling = (guess.duals * self._row_ranges < -_NOISE * self._money) & ~self._is_equality
        tight = np.where(guess.is_tight, is_pulling, excess > _NOISE)
        guess.is_low, guess.is_high, guess.is_tight = (
            guess.is_low ^ low,
            guess.is_high ^ high,
            guess.is_tight ^ tight,
        )
        return bool(low.any() or high.any() or tight.any() or excess.max(initial=0) > _NOISE)
