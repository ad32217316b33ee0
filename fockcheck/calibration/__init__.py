"""From a pulse or a gate to the microwaves that carry it out."""
