"""The VTK and HDF5 libraries in a child process, so that a corrupt file cannot crash or hang the caller."""
