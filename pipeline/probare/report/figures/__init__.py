"""Draw plots and sketches as SVG.

Start with `plots.py` or `sketches.py`.
"""
