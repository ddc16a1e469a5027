"""The six inputs by name: how each is written, and what it means."""

# The order fixes each input's dimension of the Sobol' sequence, and so the results for a seed.
SYMBOLS = {"N1": "N1", "N2": "N2", "alpha": "α", "B": "B", "q_ratio": "q", "Ne": "Ne"}
# The paper's own method, wherever it stands beside the answer.
PUBLISHED_NAME = "Dias et al., inputs taken as exact"
MEANINGS = {
    "N1": "Life at the first load alone",
    "N2": "Life at the second load alone",
    "alpha": "How strongly the order of the loads matters; 0 gives Miner's rule",
    "B": "Where the knee lies along its line; larger means an earlier knee in high-low loading",
    "q_ratio": "The iso-damage rule's exponent at the first load over that at the second",
    "Ne": "Life at the endurance limit, where the iso-damage curves meet",
}
