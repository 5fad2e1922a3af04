"""What stops a notice, and what a person must look at twice."""
