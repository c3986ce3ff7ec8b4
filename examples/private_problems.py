"""Two problems of an instructor's own. Keep a file like this where students cannot read it."""

from qlib import MG1, Choice, Deterministic, Exponential, Function, Number, Problem, Written


def _car_wash(per_hour: float, minutes: float) -> MG1:
    return MG1(per_hour / 60, Deterministic(minutes))


PROBLEMS = [
    Problem(
        "car-wash",
        title="The car wash",
        statement="""
            Cars reach a car wash as a Poisson process, {{rate}} an hour. It takes one car at a
            time, for exactly {{minutes}} minutes.
            """,
        parameters={"rate": 10, "minutes": 4.5},
        vary={"rate": range(6, 15), "minutes": [3.5, 4, 4.5, 5, 5.5, 6]},
        require=lambda p: 0.55 < p.rate * p.minutes / 60 < 0.93,
        parts=[
            Choice("model", "Which model fits?", options=["M/M/1", "M/D/1", "D/M/1"], answer="B"),
            Number(
                "wait",
                "How long does a car wait in line, on average?",
                unit="minutes",
                points=2,
                answer=lambda p: _car_wash(p.rate, p.minutes).Wq,
                mistakes={
                    "That is W, which includes the wash itself.": (
                        lambda p: _car_wash(p.rate, p.minutes).W
                    ),
                    "That is the M/M/1 wait, but these washes never vary.": (
                        lambda p: MG1(p.rate / 60, Exponential(mean=p.minutes)).Wq
                    ),
                },
            ),
            Written(
                "why",
                "Every wash takes the same time, and the machine is often idle. Why do cars wait?",
                points=2,
                answer=r"""
                The arrivals still come in clumps. A car that finds the machine busy waits for the
                rest of that wash, $E[S]/2$ on average, and for the cars ahead of it. Constant
                service halves the M/M/1 wait, since $(1 + C_s^2)/2 = 1/2$, but does not remove it.
                """,
            ),
        ],
        hints=["A constant service time has variance 0."],
    ),
    Problem(
        "constant-service",
        title="Any car wash",
        statement="An M/D/1 queue has utilisation $\\rho < 1$.",
        parts=[
            Function(
                "line_length",
                "Write a function that returns $L_q$.",
                arguments="rho",
                points=2,
                answer=lambda rho: rho**2 / (2 * (1 - rho)),
                inputs=lambda rng: (round(rng.uniform(0.1, 0.95), 3),),
                mistakes={"That is the formula for M/M/1.": lambda rho: rho**2 / (1 - rho)},
            ),
        ],
    ),
]
