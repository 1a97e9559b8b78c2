"""What was observed: periods, histories, dispatch logs, and the account of the files."""
