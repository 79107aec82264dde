"""Every number that a verdict or a diagnosis rests on. `docs/verdicts.md` states the rule.

Distances are relative L2 norms. A mesh's *own error* is that of a right solver on it.
"""

# Rounding, a solver's tolerance and another quadrature stay below this; a mistake of 0.1 % in σ does not.
SAME_SOLUTION = 1e-4

# A pass leaves no room for a mistake of this size, which is where a benchmark's cited figures begin to change.
ROOM = 5e-3

# An iterative solver that stops early may stay this far off. Well below it, a quadrature can look like a mistake.
IMMATERIAL = 1e-3

# A true mistake leaves under 0.1 % of its distance. Free factors mimic a legitimate shortcut down to 3 %.
LEAVES = 0.01

# A further term must cut what is left by this factor: any term at all cuts it a little.
PARSIMONY = 10

# A less likely explanation must leave less by this factor, which noise alone seldom gives it.
TIE = 1.2

# More mistakes than this are not sought at once, as that many factors fit almost any smooth field.
MOST_MISTAKES = 3

# A right solver stays within this multiple of the mesh's own error, and an extrapolation within this of its scatter.
CLEAR = 3

# An observed rate may fall short by this much, as terms of higher order have not died away on a real ladder.
BAND = 0.25

# Between two mesh sizes in a ratio below this, a rate is mostly noise.
LEAST_REFINEMENT = 1.15

# Cells whose own error is above this do not hold the field yet, and show no rate.
UNRESOLVED = 0.25

# A fitted factor this near to √2, −1 or 2π is called by that name: the source's discretisation may change it as much.
NEAR = 0.02

# A node is on its circle within this share of a straight edge's sag: the edges themselves are ten times further off.
OFF_CIRCLE = 0.1
