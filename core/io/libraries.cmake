# Libraries that the file formats need.
