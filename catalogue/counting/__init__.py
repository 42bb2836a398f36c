"""Exact counts of aperiodic complements, without listing them. Start at `tally`.

That counter is plain Python: it starts at once, takes any period, and can be paused. The census has
its own, in `compiled`. The two are kept apart because they check each other.
"""
