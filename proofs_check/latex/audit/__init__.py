"""From the claims of a document to its verdicts.

`search` looks for a reading and a domain on which a step holds, by `trials`. If there is none, the `rules`
judge the `failure`, with the help of `repairs`. `verdicts` words the result.

A repair is one of the `edits`, which `candidates` ranks, the `sieve` sifts and `worth` weighs. The sieve and
the `screen` of readings use the values of `floats`, whose methods are `rough`.
"""
