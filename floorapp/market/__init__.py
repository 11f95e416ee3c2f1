"""Prices, times, series, the calendar, the tape and its NBBO."""
