"""The mark by which a later run knows an output as ours, and not as a user's file."""

SIGNATURE = "Written by zoneframe"
