"""Reading images, their holes and tables of picks."""
