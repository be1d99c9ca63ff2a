"""The ACO-years to determine, with their agreements and periods."""
