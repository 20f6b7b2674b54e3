"""The electro-cyclone of Darabi and Momenimovahed (2022): a cyclone with a field in its annulus."""
