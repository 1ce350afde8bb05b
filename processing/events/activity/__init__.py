"""What a catalogue says as a whole: lately, after a blast, and to the explorer."""
