"""Turn the files that people have into `FailureData`."""
