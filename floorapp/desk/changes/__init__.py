"""What can be changed at a desk once it is set up. Each kind and its fields are a stored format."""
