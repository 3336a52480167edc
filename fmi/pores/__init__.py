"""What each pixel is, and the curves that follow."""
