"""What both packages share: errors, checks of input, files, results, plots and memory."""
