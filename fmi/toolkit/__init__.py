"""The steps of the method as public functions, on arrays or an `ImageLog`. Each runs the code that `analyse` runs."""
