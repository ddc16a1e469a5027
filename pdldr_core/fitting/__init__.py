"""From specimens to lives, the S-N curve and the rules' parameters, each with its reason and its checks."""
