"""Growth curves, and the pieces that compose them into models."""
