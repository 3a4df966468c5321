"""From a file to rows of cells, with a module for each format. `files.FORMATS` lists them."""
