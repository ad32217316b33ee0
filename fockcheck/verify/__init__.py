"""Deciding claims, finding counterexamples, and naming what a sequence does.

A claim goes from `checks` or `programs` to `decide`. `branches` splits it by its outcomes, and
`routes` sends each branch to `by_product` or `by_action`. Every proof ends in `Statement.conclude`.
`diagnosis`, `hints` and `branch_report` then add to what is printed, and cannot change the verdict.
"""
