"""The command line. It holds no physics."""
