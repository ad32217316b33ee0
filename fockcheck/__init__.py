"""Prove what a pulse sequence does to Majorana qubits, and check it on a real wire."""
