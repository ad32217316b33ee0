"""A sweep as line plots or heat maps."""
