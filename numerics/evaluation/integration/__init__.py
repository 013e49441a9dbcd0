"""The general method for an integral over a real range. docs/integrals.md describes it.

A module imports only those on earlier lines:

    bounding, rewriting, shape     the arithmetic of regions; what SymPy shows before any number is known
    integrand                      one expression, compiled in each way that is needed, at one point
    points, crossings, splitting   the range, cut wherever the integrand changes its formula
    summands                       where the terms of an inner series have features of their own
    waves, ends                    long oscillating stretches; singular and infinite ends
    estimates                      what cannot be enclosed
    pieces                         all these together
    saddles                        Gaussians times fast waves, on lines where they do not cancel
"""
