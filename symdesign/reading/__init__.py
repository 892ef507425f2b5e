"""Reading problems and gains from files and Python objects, exactly."""
