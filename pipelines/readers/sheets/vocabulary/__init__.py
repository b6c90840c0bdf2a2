"""What one header or label means."""
