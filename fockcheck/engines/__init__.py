"""The table of engines, and each one's channel on the ground states of a device."""
