"""The `.pulse` language: text -> syntax tree -> claims.

`parser` makes the tree of `syntax`. `reader` runs its statements in order, with `scope` for the
names and `evaluator` for the expressions. The entry points are in `program` and `expressions`.
"""
