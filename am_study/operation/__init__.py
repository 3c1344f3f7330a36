"""What an operator of the nightly refresh needs: the run log, the status, the checks, and going back."""
