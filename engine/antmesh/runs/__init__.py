"""The run model: a problem, a method's parameters, a resumable run and its snapshots."""
