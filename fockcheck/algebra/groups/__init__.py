"""The group that some gates generate on the code space, with phases disregarded."""
