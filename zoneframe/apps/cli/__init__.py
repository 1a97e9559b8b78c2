"""The `zoneframe` command."""
