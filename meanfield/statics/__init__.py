"""The wires at rest: Bogoliubov and edge modes, the invariant and the self-consistent gap."""
