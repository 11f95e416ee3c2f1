"""Rulings that go out: mail to the firms, and trade reports for the exchange's engine."""
