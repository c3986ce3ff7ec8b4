"""Pictures that between them use every mark and option."""

import numpy as np

from qlib.plot import Area, Bars, Boxes, HLine, Line, Panels, Plot, Points, Steps, Text, VLine

rho = np.linspace(0, 0.99, 100)
n = np.arange(12)
arrive = np.array([0, 1, 2.5, 3, 6, 7, 7.5, 11])
leave = np.array([2, 4.5, 5, 8, 9, 10, 13, 14])
times = np.sort([*arrive, *leave])
present = [np.sum((arrive <= t) & (t < leave)) for t in times]

GALLERY = {
    "curves": Plot(
        Area(rho, rho**2 / (1 - rho), base=rho**2 / (1 - rho) / 2, color="blue", opacity=0.12),
        Line(rho, rho**2 / (1 - rho), label="M/M/1", color="blue"),
        Line(rho, rho**2 / (1 - rho) / 2, label="M/D/1", dash="dashed"),
        Points([0.5, 0.8], [0.5, 3.1], low=[0.3, 2.6], high=[0.7, 3.6], label="simulated"),
        HLine(5, label="target"),
        Text(0.8, 3.6, "L̂_q at $5 or $6", side="above left", color="orange"),
        x="utilisation ρ",
        y="mean number waiting, L_q",
        xlim=(0, 1),
        ylim=(0, 10),
        readouts={"L_q": 3.2, "W_{max}": "16 min"},
        note="Steady service halves the line.",
        alt="Two curves climb steeply.",
    ),
    "strips": Panels(
        Plot(
            Boxes(arrive, leave, n[:8] + 0.55, n[:8] + 1.45, color=n[:8], text=list("ABCDEFGH")),
            y="customer",
            yticks=range(1, 9),
            ylim=(8.6, 0.4),
            height=170,
        ),
        Plot(Steps(times, present, fill=True), VLine(12), x="time (min)", y="L(t)", height=110),
        share_x=True,
        title="Eight stays",
        alt="Eight strips above the staircase that they add up to.",
    ),
    "bars": Panels(
        Plot(
            Bars(n, 0.3 * 0.7**n, label="over time"),
            Bars(n, 0.4 * 0.6**n, label="seen by arrivals"),
            x="number in the system, n",
            y="P_n",
            title="Geometric",
        ),
        Plot(
            Bars(["one shared line", "separate lines", "one fast server"], [2.2, 16, 3], color=2),
            Text("separate lines", 16, "16", side="above"),
            y="W_q (min)",
        ),
        side_by_side=True,
        alt="Two bar charts.",
    ),
    "logs": Panels(
        Plot(
            [Line(n + 1, 10.0 ** (-n * k / 9), label=f"class {k}") for k in range(1, 7)],
            x="servers",
            y="chance of waiting",
            ylog=True,
        ),
        Plot(
            [
                Points([1, 30, 1000], np.array([1, 2, 4]) * 1e4 * (i + 1), marker=m, label=m)
                for i, m in enumerate(["circle", "ring", "square", "diamond", "triangle"])
            ],
            x="customers",
            xlog=True,
            aspect=1,
        ),
        side_by_side=True,
        alt="Logarithmic axes.",
    ),
}
