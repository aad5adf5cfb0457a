"""Reading data files as people save them, and saying what was guessed."""
