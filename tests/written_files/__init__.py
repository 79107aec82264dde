"""Small result files for the tests of the readers, and the field that they hold."""
