"""From values to files: `result.json`, plans, maps and workbooks."""
