"""Many runs: choosing designs, running them here or on a cluster, and storing the results."""
