"""The queue of a patrol whose units are tied up: out of service, held for, or sent together."""
