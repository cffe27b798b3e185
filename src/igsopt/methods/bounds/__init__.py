"""What no design can pass: the capacity, and the rates without interference."""
