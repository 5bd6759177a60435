"""Other toolkits' file formats and test conventions, one module each."""
