"""What the queue evaluators share: the M/M/c queue, and the figures that follow from it."""
