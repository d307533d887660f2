"""Routes and schedules that are larger or tighter than the public instances."""
