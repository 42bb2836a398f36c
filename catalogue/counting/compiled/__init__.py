"""The census's counter: the method of `tally`, written again and compiled by Numba.

It is kept apart from the Python counter so that each checks the other. They share the problem, the
orders to try, and the maps and weights of `burnside`. `covers` drives the `kernel` for one problem,
and the other modules count and find aperiodic solutions with it. Importing Numba takes most of a
second, so import these modules late.
"""
