"""The page's state as data, which the page's requests and Share links both carry."""
