"""Feature tables with known answers."""
import numpy as np
import pandas as pd


class Study:
    """Two batches with a QC at every fourth place, and a blank at the end."""

    def __init__(self, classes=("control", "treated"), each=8, features=100):
        self.random = np.random.default_rng(1)
        samples = list(classes) * each
        half = len(samples) // 2
        rows = []
        for batch, own in enumerate([samples[:half], samples[half:]], 1):
            for i, name in enumerate(own):
                rows += [("QC", "pool", batch)] * (i % 3 == 0)
                rows.append(("sample", name, batch))
            rows.append(("QC", "pool", batch))
        names = [f"s{i}" for i in range(len(rows))] + ["blank"]
        self.sheet = pd.DataFrame(
            [*rows, ("blank", "blank", 2)], pd.Index(names, name="filename"),
            ["type", "class", "batch"]).assign(order=range(1, len(names) + 1))
        scatter = np.where(self.sheet["type"] == "sample", 0.25, 0.04)
        noise = self.random.normal(size=(len(names), features))
        self.areas = pd.DataFrame(
            10 ** self.random.uniform(4, 7, features)
            * np.exp(scatter[:, None] * noise),
            self.sheet.index, [f"f{i}" for i in range(features)])
        self.areas.loc["blank"] = 0

    def of(self, name):
        return self.areas[self.sheet["class"] == name]

    def change(self, name, features, fold):
        self.areas.loc[self.of(name).index,
                       self.areas.columns[:features]] *= fold

    def drift(self):
        slope, step = self.random.normal(0, 0.6, (2, self.areas.shape[1]))
        self.areas *= np.exp(
            np.outer(self.sheet["order"] / len(self.sheet), slope)
            + np.outer(self.sheet["batch"] - 1, step))

    def keep(self, samples):
        self.sheet = self.sheet.loc[samples]
        self.areas = self.areas.loc[samples]
