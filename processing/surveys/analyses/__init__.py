"""The kinds of `rsn analyse` that this app gives."""
