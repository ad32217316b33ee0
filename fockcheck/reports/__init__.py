"""Results as HTML pages that are one file each, and need no network and no script."""
