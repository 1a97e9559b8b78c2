"""Plans whose beats are drawn from small areas."""
