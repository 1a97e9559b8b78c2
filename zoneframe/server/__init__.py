"""The web server behind `zoneframe serve`: one page, and the JSON API that it uses."""
