"""What only `cortex` uses. Its populations keep their channels last in memory."""
