"""What the stages after parsing share: exact numbers, types, and the terms of the calculus."""
