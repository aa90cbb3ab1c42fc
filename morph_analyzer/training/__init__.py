"""Trains a model from plain (text, words, tags) records and, if there is one, a dictionary."""
