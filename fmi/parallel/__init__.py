"""Running work on several cores in little memory."""
