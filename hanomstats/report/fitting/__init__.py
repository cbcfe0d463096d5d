"""Fitting a chart's text to the room that it has when it is drawn. All lengths are in points."""
