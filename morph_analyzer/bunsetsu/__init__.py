"""Divides text into bunsetsu: by a classifier over the best path, or by three longest matches. See docs/bunsetsu.md."""
