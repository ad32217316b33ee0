"""One module for each command, holding a click command of the module's name.

`fockcheck --help` imports them all, so each imports numpy and the engines inside its function.
"""
