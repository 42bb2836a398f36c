"""One module for each kind of page. A page takes a `Visit` and the parts of its address.

An `InputError` from a page means that its address names nothing, and becomes a 404.
"""
