"""Time sharing: users take turns, in slots with their own signals."""
