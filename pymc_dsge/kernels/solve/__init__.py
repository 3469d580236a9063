"""From parameters to the steady state and the decision rules, and the gradient back."""
