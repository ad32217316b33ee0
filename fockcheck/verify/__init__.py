"""Deciding claims, finding counterexamples, and naming what a sequence does."""
