"""Many resources at a glance: their totals, and the gaming screen."""
