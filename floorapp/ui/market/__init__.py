"""The desk's market data: importing it, searching it, screening it, and requests for many trades."""
