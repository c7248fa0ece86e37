"""The barrier method's risk where it has kinks: the schedule and its adversaries take each step together."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.linalg import lapack

from hedgewatt.aliases import Floats
from hedgewatt.solvers.active_set import MOST_VARIABLES, ActiveSet
from hedgewatt.solvers.adversaries import Adversary, BallInBox, cholesky
from hedgewatt.solvers.program import Matrices, Solution
from hedgewatt.solvers.risk import Exposure, Risk, Tangent

# Past one iteration for this many of the adversaries' coordinates, forming their system costs less.
_COORDINATES_PER_STEP = 6
_MOST_ITERATIONS = 200
_MOST_ENTRIES = 10_000_000  # of a dense matrix; past that the cone solver needs less memory
# A step's squared error may be this share of the centre, and this share of the step's own square.
_OF_CENTRE, _OF_STEP = 0.1, 1e-3
_PREDICTOR_LEEWAY = 10

Game = tuple[Exposure, Adversary]


class Saddle(Risk):
    """The sum of the adversaries' shortfalls.

    Eliminating the schedule leaves a small dense system in the adversaries' scaled steps, I + W K W',
    where K is a solve with the factors of the sparse constraints.
    """

    warm_push = 2e-4

    def __init__(self, games: Sequence[Game]) -> None:
        self._games = games
        ends = np.cumsum([adversary.loadings.shape[1] for _, adversary in games])
        self._parts = [slice(start, end) for start, end in zip([0, *ends], ends, strict=False)]
        self._budget = min(ends[-1] // _COORDINATES_PER_STEP, _MOST_ITERATIONS)
        self._active_set: ActiveSet | None = None

    def follow(
        self, matrices: Matrices, money: float, last: Solution, weight: float
    ) -> tuple[Floats, Floats] | None:
        (exposure, adversary), *others = self._games
        if others or not isinstance(adversary, BallInBox) or len(matrices.linear) > MOST_VARIABLES:
            return None
        self._active_set = self._active_set or ActiveSet(matrices, exposure, adversary, money)
        last_weight, self.weight = self.weight, weight
        return self._active_set.follow(last, last_weight, weight)

    def start(self, values: Floats, weight: float, centre: float, is_warm: bool) -> None:
        self.weight, self._is_direct = weight, False
        for exposure, adversary in self._games:
            if is_warm:
                adversary.retreat(centre / weight)
            else:
                adversary.start(exposure.at(values), centre / weight)
        self.pairs = [pairs for _, adversary in self._games for pairs in adversary.pairs]

    def tangent(self, values: Floats) -> Tangent:
        self._sold = [exposure.at(values) for exposure, _ in self._games]
        gradient, constant = np.zeros(len(values)), 0.0
        for exposure, adversary in self._games:
            moves = self.weight * adversary.moves
            gradient[exposure.columns] -= moves[exposure.prices]
            constant += float(moves @ exposure.forward)
        return Tangent(gradient, constant, 0.0)

    def most(self) -> float:
        pairs = zip(self._games, self._sold, strict=True)
        return self.weight * sum(adversary.most_shortfall(sold) for (_, adversary), sold in pairs)

    def linearise(self, solve: Callable[[Floats], Floats], curvature: Floats, height: int) -> None:
        self._solve, self._height = solve, height
        self._cholesky: Floats | None = None
        for _, adversary in self._games:
            adversary.linearise()
        self._loadings = [adversary.scaled(adversary.loadings) for _, adversary in self._games]

    def direction(self, right: Floats, centre: float | None) -> tuple[Floats, float]:
        pulls = [
            adversary.pull(sold, None if centre is None else centre / self.weight)
            for (_, adversary), sold in zip(self._games, self._sold, strict=True)
        ]
        whole = self._solve(right)
        target = np.concatenate(pulls) - self._felt(whole)
        found = None if self._is_direct else self._by_residuals(target, centre is None)
        scaled, change = found or self._directly(target)
        steps = zip(self._games, self._parts, strict=True)
        return whole + change, max(adversary.step(scaled[part]) for (_, adversary), part in steps)

    def advance(self, length: float) -> None:
        for _, adversary in self._games:
            adversary.advance(length)

    def _force(self, scaled: Floats) -> Floats:
        """On the schedule, of the adversaries' step."""
        force = np.zeros(self._height)
        for (exposure, _), loadings, part in zip(self._games, self._loadings, self._parts, strict=True):
            force[exposure.columns] += (loadings @ (self.weight * scaled[part]))[exposure.prices]
        return force

    def _felt(self, change: Floats) -> Floats:
        """By the adversaries, of the schedule's step."""
        return np.concatenate(
            [
                exposure.summed(change[exposure.columns]) @ loadings
                for (exposure, _), loadings in zip(self._games, self._loadings, strict=True)
            ]
        )

    def _by_residuals(self, target: Floats, is_predictor: bool) -> tuple[Floats, Floats] | None:
        """The adversaries' and the schedule's steps by conjugate residuals, or None past the budget.

        The adversaries reply exactly to the schedule's step, for an error would spoil their bounds. So the
        error falls on the schedule, in whose norm it is measured.
        """
        centre = self.complementarity() / self.weight / self.degree
        enough = min(_OF_CENTRE * centre, _OF_STEP * float(target @ target))
        enough *= _PREDICTOR_LEEWAY if is_predictor else 1
        answer, direction, direction_image = np.zeros((3, len(target)))
        change, direction_change = np.zeros((2, self._height))
        residual, last_error = target, np.inf
        for _ in range(self._budget):
            residual_change = self._solve(self._force(residual))
            felt = self._felt(residual_change)
            if residual @ felt <= enough:
                return answer + residual, change
            image = residual + felt
            error = float(residual @ image)
            carried, last_error = error / last_error, error
            direction, direction_image = residual + carried * direction, image + carried * direction_image
            direction_change = residual_change + carried * direction_change
            length = error / (direction_image @ direction_image)
            answer, residual = answer + length * direction, residual - length * direction_image
            change += length * direction_change
        self._is_direct = True
        return None

    def _directly(self, target: Floats) -> tuple[Floats, Floats]:
        if self._cholesky is None:
            self._cholesky = cholesky(self._system(), 1.0)
        scaled = lapack.dpotrs(self._cholesky, target)[0]
        return scaled, self._solve(self._force(scaled))

    def _system(self) -> Floats:
        size = 1 + max(exposure.columns.max(initial=0) for exposure, _ in self._games)
        count = self._parts[-1].stop
        if count * max(count, self._height) > _MOST_ENTRIES:
            raise FloatingPointError
        forces = np.zeros((count, self._height))
        for (exposure, _), loadings, part in zip(self._games, self._loadings, self._parts, strict=True):
            forces[part, exposure.columns] = loadings[exposure.prices].T
        changes = np.array([self._solve(force)[:size] for force in forces])
        return self.weight * (changes @ forces[:, :size].T)
