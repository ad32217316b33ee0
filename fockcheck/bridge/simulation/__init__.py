"""From a pulse sequence to microwaves on real wires, and the fidelity that they reach."""
