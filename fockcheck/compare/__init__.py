"""One device, solved exactly and in mean field, side by side."""
