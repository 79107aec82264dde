"""CSV and its relatives.

`table` is the way in. It sorts the `lines`, finds their `layout` and `header`, and reads the numbers: all at once as a
`matrix` where it can, and else from the `cells`, as `numerals`.
"""
