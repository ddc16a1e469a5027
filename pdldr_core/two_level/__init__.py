"""The remaining life after n1 cycles at another load, by every rule, as published and predictive."""
