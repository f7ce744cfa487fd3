"""Reading and writing the documents that records travel in. Reading is generous and writing is strict."""
