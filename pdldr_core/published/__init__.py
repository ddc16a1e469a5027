"""The method of Dias et al.: input distributions taken as exact, Monte Carlo, and the knee point's density."""
