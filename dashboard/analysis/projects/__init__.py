"""Creating and updating projects: exports, set-up, the weekly update, shipping and samples."""
