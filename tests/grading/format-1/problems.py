"""Private problems for the tests. They need no numpy, so a notebook that answers them is quick."""

from qlib import Choice, Function, Number, Numbers, Problem, Written

PROBLEMS = [
    Problem(
        "quiz-shop",
        title="The shop",
        statement=r"Customers arrive at $\lambda = {{lam}}$ an hour; $\mu = {{mu}}$ an hour.",
        parameters={"lam": 30, "mu": 47},
        vary={"lam": range(20, 40), "mu": range(43, 90)},
        parts=[
            Number("busy", "How busy?", unit="fraction", answer=lambda p: p.lam / p.mu),
            Number(
                "wait",
                "How long in the shop?",
                unit="minutes",
                points=2,
                answer=lambda p: 60 / (p.mu - p.lam),
                mistakes={"That is the service alone.": lambda p: 60 / p.mu},
            ),
        ],
    ),
    Problem(
        "quiz-bank",
        title="The bank",
        statement="Customers arrive at {{lam}} an hour; the teller can serve {{mu}} an hour.",
        parameters={"lam": 8, "mu": 15},
        vary={"lam": range(5, 12), "mu": range(14, 400)},
        parts=[
            Number("wait", "How long?", unit="minutes", answer=lambda p: 60 / (p.mu - p.lam)),
            Choice("model", "Which model?", options=["M/D/1", "M/M/1", "D/D/1"], answer="B"),
            Numbers("rates", "List both rates.", answer=lambda p: [p.lam, p.mu]),
        ],
    ),
    Problem(
        "quiz-code",
        title="In general",
        statement="Think of any M/M/1 queue.",
        parts=[
            Function(
                "length",
                "Write $L$.",
                arguments="rho",
                points=2,
                answer=lambda rho: rho / (1 - rho),
                inputs=lambda rng: (round(rng.uniform(0.1, 0.9), 6),),
            ),
            Written("why", "Why does it blow up?", points=3, answer="MODEL ANSWER: idle time."),
        ],
    ),
]
