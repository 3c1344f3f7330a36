"""Designs a night array: finds the directions to protect and the people to serve, then searches and confirms."""
