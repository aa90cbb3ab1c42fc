"""The model format, and the shipped models with their licences."""
