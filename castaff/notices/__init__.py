"""The lifecycle of a notice. Views, tasks and commands all write through these modules."""
