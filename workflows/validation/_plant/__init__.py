"""Models that learn from a plant's log: the calibration of a part, and the forecast of its cleaning day."""
