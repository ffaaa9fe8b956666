"""Updates last year's trips between the four towns along a road, from this year's counts on its links."""
import itertools

import elpis
import numpy as np
import pandas as pd

towns = ["Ashby", "Brook", "Crag", "Weir"]
pairs = list(itertools.permutations(range(4), 2))
last_year = pd.Series(
    [900 / (i - j) ** 2 for i, j in pairs], pd.MultiIndex.from_tuples([(towns[i], towns[j]) for i, j in pairs]))

# Each counted link has a row, with a 1 for each pair whose route uses it. Only eastbound traffic was counted.
uses = np.array([[i <= link < j for i, j in pairs] for link in range(3)])
counts = [1400, 1500, 1150]

# Nothing fixes the total, so the pairs that no count sees keep last year's trips.
found = elpis.solve(uses, counts, prior=last_year, total="free").require_optimal()
print(found.x.unstack().round())
