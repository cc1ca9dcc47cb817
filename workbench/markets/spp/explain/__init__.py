"""A settlement in words: explanation trees, reasons, and what is missing. No amount is worked out here."""
