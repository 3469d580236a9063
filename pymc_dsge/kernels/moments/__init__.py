"""What a solved model implies: moments, responses and paths, and the densities built on moments."""
