"""The `.pulse` language: text -> syntax tree -> claims."""
