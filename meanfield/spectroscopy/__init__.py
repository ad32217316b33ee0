"""What weak microwaves see: absorption lines, and how well they read the qubit."""
