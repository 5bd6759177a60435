"""The SFST language."""
