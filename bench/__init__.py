"""Benchmarks. Each module measures tierlab beside a peer in one run."""
