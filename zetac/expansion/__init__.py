"""Works out definitions, templates, loops and numbers, and leaves terms of the calculus."""
