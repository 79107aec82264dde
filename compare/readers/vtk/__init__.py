"""VTK's formats.

`files` is the way in. The VTK library reads much damage without complaint, so a file is first checked as `legacy` or
as an `xml_file`. What the library returns is checked and sorted as a `grid`.
"""
