"""The checks of the chapters. `check("2.1", ...)` loads the files whose names begin with ch02."""
