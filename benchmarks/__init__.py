"""Measurements. Those that audit in their own process set it up as the command does."""

from numerics.support.workers import collect_garbage_seldom, remember_more_expressions

collect_garbage_seldom()
remember_more_expressions()
