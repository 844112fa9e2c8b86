"""Build the published book, with explorers that run in the reader's browser."""
