"""What every layer shares: errors, number formats, and how a result prints and exports."""
